"""Opening the user's own files from the page."""

import ipaddress
import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

import q2s
from ui.graphs import Graph, arguments, keep_upload
from ui.markup import heading, notice, quiet, show
from ui.place import Place


def uploads_allowed() -> bool:
    """Whether only this machine can reach the server. With no address, Streamlit listens everywhere."""
    if arguments().public_url:
        return False
    try:
        return ipaddress.ip_address(st.get_option("server.address") or "").is_loopback
    except ValueError:
        return False


def _index(files: Sequence[UploadedFile], skip_bad: bool) -> Graph:
    bar = st.progress(0.0, "Reading")

    stages: dict[str, int] = {}

    def report(stage: str, done: int, total: int) -> None:
        # How many stages will come is unknown, so each covers a third of what is left.
        passed = stages.setdefault(stage, len(stages)) + (done / total if total else 0)
        bar.progress(1 - (2 / 3) ** passed, f"{stage}…")

    with tempfile.TemporaryDirectory() as folder:
        paths: list[Path] = []
        for file in files:
            # The browser chooses the name. Its ending matters, since it tells the format.
            name = re.sub(r"[^\w.-]+", "_", file.name)[-60:].lstrip(".") or "upload"
            while (path := Path(folder, name)) in paths:
                name = f"_{name}"
            path.write_bytes(file.getbuffer())
            paths.append(path)
        try:
            kb = q2s.build(paths, skip_bad=skip_bad, progress=report)
        except q2s.Q2SError as error:
            message = (
                str(error).replace(folder + os.sep, "").replace("--skip-bad", "“Skip broken statements”")
            )
            raise q2s.SourceError(message) from None
        finally:
            bar.empty()
    return Graph(", ".join(file.name for file in files), kb.in_language(arguments().lang))


def show_upload() -> None:
    if not uploads_allowed():
        show(quiet("Uploads are off, because this server can be reached from other machines."))
        return
    show(
        heading("Search your own data"),
        quiet("Turtle, N-Triples, N-Quads, TriG, RDF/XML or JSON-LD, compressed or not."),
    )
    # A new key empties the field after a success, so that coming back does not index the files again.
    turn = st.session_state.get("uploads", 0)
    files = st.file_uploader(
        "RDF files", accept_multiple_files=True, key=f"upload-{turn}", label_visibility="collapsed"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        clicked = st.button("Open", type="primary", disabled=not files)
        skip_bad = st.checkbox("Skip broken statements")
    if clicked and files:
        try:
            graph = _index(files, skip_bad)
        except q2s.Q2SError as error:
            show(notice(str(error)))
            return
        st.session_state["uploads"] = turn + 1
        Place(graph=keep_upload(graph)).go()
        st.rerun()
