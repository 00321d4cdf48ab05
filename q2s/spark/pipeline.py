"""The jobs of a build, in order."""

from collections.abc import Callable

import numpy as np

from q2s.errors import SourceError
from q2s.index.building import sizes_of
from q2s.index.carried import with_carried
from q2s.index.stages.kinds import write_kinds, write_schema
from q2s.index.stages.phrases import write_phrase_index
from q2s.index.stages.shares import Division
from q2s.index.stages.summary import write_rack
from q2s.index.storage import Stored
from q2s.rdf.reader import warnings_of
from q2s.spark import jobs
from q2s.spark.jobs import Cluster
from q2s.spark.pieces import Options, Piece
from q2s.spark.scratch import SharedArrays
from q2s.spark.stages.dictionary import encode
from q2s.spark.stages.inference import entailed
from q2s.spark.stages.parsing import parse
from q2s.spark.stages.postings import write_postings
from q2s.spark.stages.text import write_text


def build(
    cluster: Cluster,
    files: list[str],
    documents: list[Piece],
    options: Options,
    infer: bool,
    progress: Callable[[str, int, int], None],
) -> Stored:
    """What `index_sources` gives for the same files."""
    progress("Reading", 0, 0)
    if not documents or not (parsed := parse(cluster, files, documents, options)).size:
        raise SourceError(f"There are no triples in {', '.join(files) or 'the input'}.")
    cluster.expect(parsed.size)

    progress("Numbering terms", 0, 0)
    arrays = SharedArrays(cluster.scratch)
    asserted, term_warnings = encode(cluster, parsed, arrays, options.strict)
    if infer:
        progress("Inferring", 0, 0)
    inferred = entailed(cluster, asserted, arrays) if infer else None

    progress("Sorting postings", 0, 0)
    write_postings(cluster, asserted, inferred, arrays)

    progress("Indexing text", 0, 0)
    schema = write_schema(division := Division(arrays, jobs.SHARE_ROWS, cluster.spread))
    write_text(cluster, arrays)

    progress("Summarising", 0, 0)
    kinds = write_kinds(division, schema)
    write_rack(division, schema, kinds)

    progress("Indexing phrases", 0, 0)
    write_phrase_index(division)

    skipped = "\n".join(reject for each in parsed.readings for reject in each.rejects)
    rejects = np.frombuffer(skipped.encode(errors="backslashreplace"), np.uint8)
    facts = {
        **sizes_of(arrays, int(kinds.members.sum())),
        "infer": infer,
        "files": files,
        "warnings": warnings_of(parsed.readings) + term_warnings,
    }
    return with_carried(Stored(arrays.finished() | {"rejects": rejects}, facts), parsed.carried)
