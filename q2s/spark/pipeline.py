"""The jobs of a build, in order."""

from collections.abc import Callable

import numpy as np

from q2s.errors import SourceError
from q2s.index.carried import with_carried
from q2s.index.storage import Stored
from q2s.rdf.reader import warnings_of
from q2s.spark.jobs import Cluster
from q2s.spark.pieces import Options, Piece
from q2s.spark.scratch import ScratchArrays
from q2s.spark.stages.dictionary import encode
from q2s.spark.stages.inference import entailed
from q2s.spark.stages.kinds import write_kinds
from q2s.spark.stages.parsing import parse
from q2s.spark.stages.phrases import write_phrase_index
from q2s.spark.stages.postings import write_postings
from q2s.spark.stages.summary import write_rack
from q2s.spark.stages.text import write_text


def build(
    cluster: Cluster,
    files: list[str],
    documents: list[Piece],
    options: Options,
    infer: bool,
    progress: Callable[[str, int, int], None],
) -> Stored:
    """What `indexing.index_sources` gives for the same files."""
    progress("Reading", 0, 0)
    if not documents or not (parsed := parse(cluster, files, documents, options)).size:
        raise SourceError(f"There are no triples in {', '.join(files) or 'the input'}.")
    cluster.expect(parsed.size)

    progress("Numbering terms", 0, 0)
    arrays = ScratchArrays(cluster.scratch)
    asserted, term_warnings = encode(cluster, parsed, arrays, options.strict)
    if infer:
        progress("Inferring", 0, 0)
    inferred = entailed(cluster, asserted, arrays) if infer else None

    progress("Sorting postings", 0, 0)
    write_postings(cluster, asserted, inferred, arrays)

    progress("Indexing text", 0, 0)
    kinds = write_kinds(cluster, arrays)
    write_text(cluster, arrays)

    progress("Summarising", 0, 0)
    write_rack(cluster, kinds, arrays)

    progress("Indexing phrases", 0, 0)
    write_phrase_index(cluster, arrays)

    skipped = "\n".join(reject for each in parsed.readings for reject in each.rejects)
    arrays.append({"rejects": np.frombuffer(skipped.encode(errors="backslashreplace"), np.uint8)})
    stated = int(np.bitwise_count(arrays["asserted"]).sum())
    facts = {
        "triples": stated,
        "inferred": arrays.length("subjOf.targets") - stated,
        "individuals": int(kinds.members.sum()),
        "infer": infer,
        "files": files,
        "warnings": warnings_of(parsed.readings) + term_warnings,
    }
    return with_carried(Stored(arrays.finished(), facts), parsed.carried)
