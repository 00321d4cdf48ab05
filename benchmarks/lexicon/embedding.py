"""Word vectors from sentence models, made small."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from q2s.interpret.english.lexicon.table import VECTOR_STEPS

#: They err differently, so side by side they find more synonyms than either, or than a model four times as large.
MODELS = ("all-MiniLM-L6-v2", "paraphrase-multilingual-MiniLM-L12-v2")
#: More keep finer differences, and each costs a byte a word.
DIMENSIONS = 192
_BATCH = 256

Matrix = NDArray[np.float32]


def _unit(rows: Matrix) -> Matrix:
    scaled: Matrix = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    return scaled


def _embed(name: str, words: Sequence[str]) -> Matrix:
    import torch
    from transformers import AutoModel, AutoTokenizer

    tokenizer = AutoTokenizer.from_pretrained(f"sentence-transformers/{name}")
    model = AutoModel.from_pretrained(f"sentence-transformers/{name}").eval()
    tokens = tokenizer(list(words))["input_ids"]
    lengths = np.array(list(map(len, tokens)))
    rows = np.zeros((len(words), model.config.hidden_size), np.float32)
    with torch.inference_mode():
        # Words of one length need no padding.
        for length in np.unique(lengths):
            alike = np.flatnonzero(lengths == length)
            for batch in np.array_split(alike, -(-len(alike) // _BATCH)):
                rows[batch] = model(torch.tensor([tokens[at] for at in batch]))[0].mean(1).numpy()
    return rows


def _cached(name: str, words: Sequence[str], cache: Path) -> Matrix:
    file = cache / f"{name}.npz"
    known = dict(zip(*np.load(file).values(), strict=True)) if file.exists() else {}
    if missing := [word for word in words if word not in known]:
        known |= zip(missing, _embed(name, missing), strict=True)
        np.savez(file, np.array(list(known)), np.array(list(known.values())))
    return np.array([known[word] for word in words])


def word_vectors(words: Sequence[str], cache: Path) -> NDArray[np.int8]:
    """The models' vectors side by side, centred, cut to their principal components, and rounded."""
    each = (_unit(_cached(name, words, cache)) for name in MODELS)
    rows = np.hstack([_unit(part - part.mean(0)) for part in each])
    variances, axes = (part[..., -DIMENSIONS:] for part in np.linalg.eigh((rows.T @ rows).astype(np.float64)))
    axes *= np.sign(axes[np.abs(axes).argmax(0), np.arange(DIMENSIONS)])
    # The largest components say what sort of word it is more than what it means, so they are damped.
    reduced = _unit(rows @ (axes / variances**0.25).astype(np.float32))
    rounded: NDArray[np.int8] = np.rint(reduced * VECTOR_STEPS).clip(-127, 127).astype(np.int8)
    return rounded
