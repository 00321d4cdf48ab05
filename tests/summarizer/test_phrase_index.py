import pickle
import struct

import numpy as np
import pytest

from summarizer.whoosh_index import WhooshIndex, write_index

TURTLE = """
:a a :Song; :name "Blue Moon"; :mood "sad" . :b a :Song; :name "Red River" .
:c a :River; :name "Blue Nile"; :note "runs by moons" . :Red_Sea a :Sea .
"""


def k_nodes(kb, *stems):
    index = kb._index
    names = (index.rack.k_node_name(at) for at in np.flatnonzero(index.phrases.k_nodes(stems)))
    return {"/".join(part.rpartition("/")[2] for part in name) for name in names}


def test_k_nodes_by_stem(kb_of):
    kb = kb_of(TURTLE)
    assert k_nodes(kb, "moon") == {"Song/name", "River/note"}
    assert k_nodes(kb, "blue", "nile") == {"River/name"}
    assert k_nodes(kb, "red") == {"Song/name", "Sea/"}


def test_open_k_nodes_change_no_result(kb_of, monkeypatch):
    listed = kb_of(TURTLE)
    monkeypatch.setattr("summarizer.phrases.LARGEST_LISTED", 0)
    opened = kb_of(TURTLE)
    assert len(k_nodes(opened, "moon")) == 5
    for keywords in ("blue", "moon river", "red sea", "sad songs"):
        assert opened.interpret(keywords).to_dict() == listed.interpret(keywords).to_dict()


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


@pytest.mark.parametrize("version", [-111, -110])
def test_a_planted_pickle_is_not_run(tmp_path, version):
    arrays = write_index("w", ["f"], [{"f": ["x"]}])
    assert WhooshIndex(arrays, "w").documents("f", "x") == {0}
    name = next(each for each in arrays if each.endswith(".toc"))
    toc, payload = arrays[name].tobytes(), pickle.dumps(Touch(tmp_path / "ran"), 2)
    # The sizes and byte-order check, the format's version, the release, and then the pickled schema.
    at = toc.index(struct.pack("!i", -111))
    length = bytes([len(payload) & 127 | 128, len(payload) >> 7])
    arrays[name] = np.frombuffer(
        toc[:at] + struct.pack("!i", version) + toc[at + 4 : at + 7] + length + payload, np.uint8
    )
    with pytest.raises(Exception, match=r"asks for|Can't read format"):
        WhooshIndex(arrays, "w").documents("f", "x")
    assert not (tmp_path / "ran").exists()
