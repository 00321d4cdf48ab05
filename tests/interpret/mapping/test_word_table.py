"""The table that ships with the package."""

import random

import numpy as np

from q2s.interpret import english
from q2s.interpret.english.lexicon.table import FOLDER, LONGEST, word_table


def test_it_is_small_and_whole():
    table = word_table()
    assert sum(each.stat().st_size for each in FOLDER.iterdir()) < 15e6
    assert (table.words[:-1] < table.words[1:]).all()
    assert table.entries["links"][-1] == len(table.links)
    assert table.links["target"].max() < len(table.words) == len(table.entries)
    assert table.entries["vector"].max() == len(table.vectors) - 1


def test_looking_up_agrees_with_a_dictionary():
    table, rng = word_table(), random.Random(3)
    naive = {word.decode(): at for at, word in enumerate(table.words.tolist())}
    words = rng.sample(sorted(naive), 300) + [word for word in naive if len(word) == LONGEST]
    words += [word + ending for word in words for ending in ("s", "é")] + ["", "\ud800", "zzzzzz", "x" * 99]
    assert (
        table.find_all(words).tolist()
        == list(map(table.find, words))
        == [naive.get(word, -1) for word in words]
    )


def test_cosines_are_exact():
    rows = english.vectors(["river", "salary", "wrote", "xqzt"])
    exact = rows.astype(np.int64) @ rows[0].astype(np.int64)
    assert (rows @ rows[0]).tolist() == exact.tolist()
    assert english.cosines(rows, rows[0])[[0, 3]].round(1).tolist() == [1, 0]
