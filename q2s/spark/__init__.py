"""The offline pipeline as Spark jobs, which gives the arrays of the local one. See `docs/scaling.md`.

    files -> keys -> ids -> inference -> postings -> text -> RACK counts -> phrase index

Each job leaves Parquet files in a scratch folder that the driver and the workers share, so a lost worker costs
only its part of the running job. The driver streams the sorted files into arrays, which later jobs map.
"""

import os
import shutil
import warnings
from collections.abc import Callable, Sequence
from importlib.util import find_spec

from q2s.errors import Q2SError
from q2s.index.storage import Stored
from q2s.rdf.files.sources import Source

__all__ = ["index_on_spark"]


def index_on_spark(
    sources: Sequence[Source],
    master: str,
    *,
    infer: bool,
    strict: bool,
    skip_bad: bool,
    base: str | None,
    progress: Callable[[str, int, int], None],
) -> Stored:
    """The index of some files or folders, built by the Spark cluster at `master`.

    Its large arrays map scratch files that are already deleted, so their space is freed with the last
    reference to them.
    """
    if find_spec("pyspark") is None:
        raise Q2SError('Building on Spark needs PySpark. In the folder of q2s, run: pip install ".[spark]"')
    home = os.environ.get("JAVA_HOME")
    if not shutil.which("java", path=os.path.join(home, "bin") if home else None):
        raise Q2SError(
            "Building on Spark needs Java 17 or newer. Install it (on Debian: apt install default-jre-headless), "
            "or set JAVA_HOME to its folder."
        )
    # The jobs exchange Arrow batches, and never touch pandas.
    warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
    from q2s.spark.cluster import connect
    from q2s.spark.pieces import Options, find_documents
    from q2s.spark.pipeline import build

    options = Options(strict, skip_bad, base)
    files, documents = find_documents(sources, options)
    progress("Starting Spark", 0, 0)
    with connect(master) as cluster:
        return build(cluster, files, documents, options, infer, progress)
