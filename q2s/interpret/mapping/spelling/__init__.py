"""What a typed word may be in the data's own spelling: corrected, completed, parted, or in another form."""

from q2s.interpret.mapping.spelling.languages import Languages
from q2s.interpret.mapping.spelling.speller import SHORTEST_GUESSED, Speller, Spelling, near

__all__ = ["SHORTEST_GUESSED", "Languages", "Speller", "Spelling", "near"]
