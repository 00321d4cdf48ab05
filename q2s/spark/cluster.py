"""A Spark session and its scratch folder for the length of one build, and its failures as one error."""

import logging
import os
import re
import signal
import socket
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from py4j.protocol import Py4JError
from pyspark import SparkContext
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from q2s.errors import Q2SError, StorageError
from q2s.rdf.parse_run import excerpt
from q2s.spark.jobs import BATCH_ROWS, SCRATCH_VARIABLE, SHARE_BYTES, Cluster

_CONNECT_SECONDS = 10
_MASTER = re.compile(r"local(?:\[.+\])?|local-cluster\[.+\]|yarn|k8s://.+|spark://(.+:\d+)")
_ONE_MACHINE = re.compile(r"local\b|spark://(localhost|127\.0\.0\.1):")
_ADDRESS_VARIABLE = "SPARK_LOCAL_IP"
_CAUSE = re.compile(r"^(?:Caused by: |: )?[\w.]*(?:Error|Exception): (.+)", re.M)
_SETTINGS = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    # Spark would print a stack trace for each retry of a task, also of one that then succeeds.
    "spark.log.level": "OFF",
    # Input is in shared folders, so a task gains nothing by waiting for a particular worker.
    "spark.locality.wait": "0",
    # The driver tells a task's rows by their file.
    "spark.sql.files.maxRecordsPerFile": "0",
    # A row group is what the driver holds of a file, and a scan's partition what a task does.
    "spark.hadoop.parquet.block.size": str(SHARE_BYTES),
    "spark.hadoop.parquet.page.size.row.check.min": "1",
    "spark.sql.files.maxPartitionBytes": str(SHARE_BYTES),
    # The files are read whole and soon, so nothing that helps to search or to shrink them repays its time.
    "spark.hadoop.parquet.enable.dictionary": "false",
    "spark.hadoop.parquet.column.statistics.enabled": "false",
    "spark.hadoop.parquet.size.statistics.enabled": "false",
    # Keys are grouped by the sort that numbers them. A hash table would spill, and sort them twice more.
    "spark.sql.execution.useObjectHashAggregateExec": "false",
    "spark.sql.execution.arrow.useLargeVarTypes": "true",
    "spark.sql.execution.arrow.maxRecordsPerBatch": str(BATCH_ROWS),
}


@contextmanager
def connect(master: str) -> Iterator[Cluster]:
    """Whatever happens in the block, the session ends and the scratch folder is deleted."""
    if SparkContext._active_spark_context is not None:
        raise Q2SError("This process already has a Spark session. Stop it first: q2s starts its own.")
    _check_master(master)
    parent = os.environ.get(SCRATCH_VARIABLE) or tempfile.gettempdir()
    try:
        with (
            tempfile.TemporaryDirectory(prefix="q2s-", dir=parent, ignore_cleanup_errors=True) as scratch,
            _session(master) as session,
        ):
            yield Cluster(session, Path(scratch).absolute())
    except OSError as error:
        raise StorageError(
            f"Cannot use the scratch space in {parent}: {error.strerror or error}. "
            f"Set {SCRATCH_VARIABLE} to another folder."
        ) from None


@contextmanager
def _on_loopback(master: str) -> Iterator[None]:
    """Keep a driver that starts in the block off the network, if its master is on this machine.

    Spark takes this variable only as a default, so an address in the user's configuration wins. Workers in
    containers need one, though their master is at localhost.
    """
    if not _ONE_MACHINE.match(master) or _ADDRESS_VARIABLE in os.environ:
        yield
        return
    os.environ[_ADDRESS_VARIABLE] = "127.0.0.1"
    try:
        yield
    finally:
        del os.environ[_ADDRESS_VARIABLE]


@contextmanager
def _session(master: str) -> Iterator[SparkSession]:
    with _py4j_silenced(), ExitStack() as ending:
        try:
            with _interrupt_deferred(), _on_loopback(master):
                session = (
                    SparkSession.builder.master(master)
                    .appName("q2s index")
                    .config(map=dict(_SETTINGS))
                    .getOrCreate()
                )
                ending.callback(_stop, session)
        except (PySparkException, Py4JError) as error:
            raise Q2SError(
                f"Spark did not start on {excerpt(master)}: {_cause(error)}. It needs Java 17 or newer, and a "
                "master such as spark://HOST:7077 or local[4]."
            ) from error
        try:
            # PySpark's default is the first python3 on the path, which need not be the one that has q2s.
            session.sparkContext.pythonExec = os.environ.get("PYSPARK_PYTHON", sys.executable)
            yield session
        except (PySparkException, Py4JError, ConnectionError) as error:
            raise Q2SError(
                f"The build on Spark failed: {_cause(error)}. No index was changed. The workers' logs say more."
            ) from error


@contextmanager
def _py4j_silenced() -> Iterator[None]:
    """It logs traces for a call that is cut short, some to the root logger, and then raises what we report."""

    def is_from_elsewhere(record: logging.LogRecord) -> bool:
        return Path(record.pathname).parent.name != "py4j"

    loggers = [logging.getLogger(name) for name in (None, "py4j.clientserver", "py4j.java_gateway")]
    for logger in loggers:
        logger.addFilter(is_from_elsewhere)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(is_from_elsewhere)


def _stop(session: SparkSession) -> None:
    with suppress(Py4JError, ConnectionError):
        session.stop()


@contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """A first Ctrl-C waits for the end of the block, since a Java process that is left while it starts never ends.

    It also undoes the handler that PySpark sets, which would outlive the session.
    """
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    interrupted = False

    def defer(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        signal.signal(signal.SIGINT, handler)

    signal.signal(signal.SIGINT, defer)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if interrupted:
            signal.raise_signal(signal.SIGINT)


def _check_master(master: str) -> None:
    """Spark itself would print a trace, or try for a minute and then fail without saying why."""
    if not (form := _MASTER.fullmatch(master)):
        raise Q2SError(
            f"{excerpt(master)!r} is not a Spark master. Give one such as spark://HOST:7077 or local[4]."
        )
    if form[1] is None:
        return
    for address in form[1].split(","):
        host, _, port = address.rpartition(":")
        with suppress(OSError, ValueError, OverflowError):
            socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
            return
    raise Q2SError(f"No Spark master answers at {excerpt(master)}. Start it, or check its host and port.")


def _cause(error: Exception) -> str:
    """The innermost message in a trace of Java's or Python's."""
    try:
        text = str(error)
    except (Py4JError, OSError):
        # The text of a Java error is fetched from the JVM.
        return "its Java process ended"
    causes = _CAUSE.findall(text) or [text.strip().partition("\n")[0]]
    return excerpt(causes[-1].strip(), 400).removesuffix(".")
