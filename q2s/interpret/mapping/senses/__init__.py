"""Which words of the schema typed words may stand for: one for one, or in another wording."""

from q2s.interpret.mapping.senses.finder import SenseFinder, Senses, cheapest, name_words
from q2s.interpret.mapping.senses.rewording import Rewording, rewordings

__all__ = ["Rewording", "SenseFinder", "Senses", "cheapest", "name_words", "rewordings"]
