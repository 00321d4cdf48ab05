"""Every case of `shared/inputs/cases.jsonl`: small inputs, written after public bug reports, with the right result."""

import json
import shlex
import subprocess
import sys

from typer.testing import CliRunner

import q2s
from q2s.cli import app


def first_answer(kb, keywords):
    readings = kb.interpret(keywords)
    return str(readings[0].answers[0].term) if readings else None


def has_warning(kb, *words):
    return any(all(word in warning for word in words) for warning in kb.info.warnings)


def labels(kb, keywords):
    return sorted(answer.label for answer in kb.interpret(keywords)[0].answers)


#: For the cases whose result is given in words: whether a knowledge base has it, given the keywords.
BY_KEYWORDS = {
    "rdf-list": lambda kb, keywords: labels(kb, keywords) == ["Nora Vale", "Omar Finch"],
    "rdf-star-ntriples": lambda kb, keywords: (
        has_warning(kb, "RDF-star") and labels(kb, keywords) == ["Nora"]
    ),
    "rdfxml-id": lambda kb, keywords: has_warning(kb, "off-spec") and labels(kb, keywords) == ["Omar"],
}

#: The same for commands, given the exit status and all that was printed.
BY_COMMAND = {
    "ill-typed-traceback": lambda status, text: status == 0 and "Traceback" not in text,
    "obo-format": lambda status, text: status == 1 and "OBO format" in text and "--skip-bad" not in text,
    "plain-error-page": lambda status, text: status == 1 and "error message" in text and "download" in text,
    "owl-imports": lambda status, text: "Warning: owl:imports" in text and "core.ttl" in text,
    "search-a-folder": lambda status, text: "Eastwick" in text if status == 0 else "q2s index" in text,
    "wikipedia-title-case": lambda status, text: "Marlow Bridge" in text or "no title" in text.lower(),
}


def run(case):
    """The last status and all the output of some `q2s` commands joined by `&&`."""
    status, text = 0, ""
    for command in map(shlex.split, case["command"].replace(">/dev/null", "").split("&&")):
        if "stderr" in case["expected"]:
            # What a library logs would go to pytest, and not to the stream that a user sees.
            done = subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True)
            status, text = done.returncode, text + done.stdout + done.stderr
        else:
            result = CliRunner().invoke(app, command[1:], catch_exceptions=False)
            status, text = result.exit_code, text + result.output
    return status, " ".join(text.split())


def fault(case):
    """What q2s gives in place of a case's result, or None."""
    if "command" in case:
        outcome = run(case)
        return None if BY_COMMAND[case["kind"]](*outcome) else outcome
    kb = q2s.build(case["files"])
    answer = first_answer(kb, case["keywords"])
    if case["expected"].startswith("first answer "):
        is_right = answer == case["expected"].removeprefix("first answer ")
    else:
        is_right = answer and BY_KEYWORDS[case["kind"]](kb, case["keywords"])
    return None if is_right else f"first answer {answer}"


def test_each_case_gives_its_result(shared, tmp_path, monkeypatch):
    # A command may write in its folder.
    for folder in (shared / "inputs").iterdir():
        (tmp_path / folder.name).symlink_to(folder)
    monkeypatch.chdir(tmp_path)
    cases = [
        json.loads(line) for line in (shared / "inputs/cases.jsonl").read_text(encoding="utf-8").splitlines()
    ]
    assert cases
    faults = [f"{case['kind']}: {found}" for case in cases if (found := fault(case))]
    assert not faults, "\n".join(faults)
