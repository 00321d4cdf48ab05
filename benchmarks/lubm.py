"""LUBM data as N-Triples: `python -m benchmarks.lubm UNIVERSITIES OUT`.

Follows the profile of the Lehigh University Benchmark (Guo, Pan and Heflin, 2005) and its naming, so its
ontology and queries apply. The random draws are our own, so counts differ from the original generator's.
A university has about 130,000 triples.
"""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import NamedTuple

import pyarrow as pa

UB = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
_CODECS = {".zst": "zstd", ".gz": "gzip"}


class Rank(NamedTuple):
    name: str
    members: tuple[int, int]
    publications: tuple[int, int]


# Each pair is an inclusive range, drawn from uniformly.
RANKS = (
    Rank("FullProfessor", members=(7, 10), publications=(15, 20)),
    Rank("AssociateProfessor", members=(10, 14), publications=(10, 18)),
    Rank("AssistantProfessor", members=(8, 11), publications=(5, 10)),
    Rank("Lecturer", members=(5, 7), publications=(0, 5)),
)
DEPARTMENTS = (15, 25)
RESEARCH_GROUPS = (10, 20)
COURSES_TAUGHT_AT_EACH_LEVEL = (1, 2)
UNDERGRADUATES_PER_TEACHER = (8, 14)
GRADUATES_PER_TEACHER = (3, 4)
UNDERGRADUATE_COURSES_TAKEN = (2, 4)
GRADUATE_COURSES_TAKEN = (1, 3)
GRADUATE_PUBLICATIONS = (0, 5)
GRADUATES_PER_TEACHING_ASSISTANT = (4, 5)
GRADUATES_PER_RESEARCH_ASSISTANT = (3, 4)
ADVISED_UNDERGRADUATE_SHARE = 0.2
RESEARCH_AREAS = 30
#: Degrees come from this many universities, however many are described.
ALMA_MATERS = 1000


class Department:
    """One department and its people. `lines` holds its triples once it is made."""

    def __init__(self, rng: Random, university: int, number: int, typed_universities: set[int]) -> None:
        self.lines: list[str] = []
        self._rng, self._typed_universities = rng, typed_universities
        self._host = f"Department{number}.University{university}.edu"
        self._iri = f"http://www.{self._host}"
        self._courses: dict[str, list[str]] = {"Course": [], "GraduateCourse": []}
        self._professors: list[str] = []
        self._publications: list[str] = []

        self._describe(self._iri, "Department", f"Department{number}")
        self._link(self._iri, "subOrganizationOf", self._university(university))
        if number == 0:
            self._text(self._university(university), "name", f"University{university}")
        teachers = sum(self._add_faculty(rank) for rank in RANKS)
        self._add_undergraduates(rng.randint(*(teachers * n for n in UNDERGRADUATES_PER_TEACHER)))
        self._add_graduates(rng.randint(*(teachers * n for n in GRADUATES_PER_TEACHER)))
        for n in range(rng.randint(*RESEARCH_GROUPS)):
            self._type(f"{self._iri}/ResearchGroup{n}", "ResearchGroup")
            self._link(f"{self._iri}/ResearchGroup{n}", "subOrganizationOf", self._iri)

    def _add_faculty(self, rank: Rank) -> int:
        rng = self._rng
        count = rng.randint(*rank.members)
        head = rng.randrange(count) if rank.name == "FullProfessor" else None
        for n in range(count):
            teacher = self._person(rank.name, n, "worksFor")
            for degree in ("undergraduateDegreeFrom", "mastersDegreeFrom", "doctoralDegreeFrom"):
                self._link(teacher, degree, self._university(rng.randrange(ALMA_MATERS)))
            if rank.name != "Lecturer":
                self._professors.append(teacher)
                self._text(teacher, "researchInterest", f"Research{rng.randrange(RESEARCH_AREAS)}")
            if n == head:
                self._link(teacher, "headOf", self._iri)
            for level, courses in self._courses.items():
                for _ in range(rng.randint(*COURSES_TAUGHT_AT_EACH_LEVEL)):
                    name = f"{level}{len(courses)}"
                    courses.append(f"{self._iri}/{name}")
                    self._link(teacher, "teacherOf", courses[-1])
                    self._describe(courses[-1], level, name)
            for k in range(rng.randint(*rank.publications)):
                publication = f"{teacher}/Publication{k}"
                self._publications.append(publication)
                self._describe(publication, "Publication", f"Publication{k}")
                self._link(publication, "publicationAuthor", teacher)
        return count

    def _add_undergraduates(self, count: int) -> None:
        rng = self._rng
        for n in range(count):
            student = self._person("UndergraduateStudent", n, "memberOf")
            for course in rng.sample(self._courses["Course"], rng.randint(*UNDERGRADUATE_COURSES_TAKEN)):
                self._link(student, "takesCourse", course)
            if rng.random() < ADVISED_UNDERGRADUATE_SHARE:
                self._link(student, "advisor", rng.choice(self._professors))

    def _add_graduates(self, count: int) -> None:
        rng, students = self._rng, []
        for n in range(count):
            student = self._person("GraduateStudent", n, "memberOf")
            students.append(student)
            self._link(student, "undergraduateDegreeFrom", self._university(rng.randrange(ALMA_MATERS)))
            self._link(student, "advisor", rng.choice(self._professors))
            for course in rng.sample(self._courses["GraduateCourse"], rng.randint(*GRADUATE_COURSES_TAKEN)):
                self._link(student, "takesCourse", course)
            for publication in rng.sample(self._publications, rng.randint(*GRADUATE_PUBLICATIONS)):
                self._link(publication, "publicationAuthor", student)

        # No student has two posts, and no course two assistants.
        rng.shuffle(students)
        teaching = int(count / rng.uniform(*GRADUATES_PER_TEACHING_ASSISTANT))
        for course in rng.sample(self._courses["Course"], min(teaching, len(self._courses["Course"]))):
            assistant = students.pop()
            self._type(assistant, "TeachingAssistant")
            self._link(assistant, "teachingAssistantOf", course)
        for assistant in students[: int(count / rng.uniform(*GRADUATES_PER_RESEARCH_ASSISTANT))]:
            self._type(assistant, "ResearchAssistant")

    def _person(self, concept: str, number: int, affiliation: str) -> str:
        name = f"{concept}{number}"
        person = f"{self._iri}/{name}"
        self._describe(person, concept, name)
        self._link(person, affiliation, self._iri)
        self._text(person, "emailAddress", f"{name}@{self._host}")
        self._text(person, "telephone", "xxx-xxx-xxxx")
        return person

    def _university(self, number: int) -> str:
        university = f"http://www.University{number}.edu"
        if number not in self._typed_universities:
            self._typed_universities.add(number)
            self._type(university, "University")
        return university

    def _describe(self, subject: str, concept: str, name: str) -> None:
        self._type(subject, concept)
        self._text(subject, "name", name)

    def _type(self, subject: str, concept: str) -> None:
        self.lines.append(f"<{subject}> {TYPE} <{UB}{concept}> .\n")

    def _link(self, subject: str, relation: str, target: str) -> None:
        self.lines.append(f"<{subject}> <{UB}{relation}> <{target}> .\n")

    def _text(self, subject: str, attribute: str, text: str) -> None:
        self.lines.append(f'<{subject}> <{UB}{attribute}> "{text}" .\n')


def _departments(universities: int, seed: int) -> Iterator[Department]:
    rng = Random(seed)
    typed_universities: set[int] = set()
    for university in range(universities):
        for number in range(rng.randint(*DEPARTMENTS)):
            yield Department(rng, university, number, typed_universities)


def generate(path: str | Path, universities: int, seed: int = 0) -> int:
    """Write distinct triples to `path` and return how many. A smaller set is a prefix of a larger one.

    A name that ends in `.zst` or `.gz` gives a compressed file.
    """
    written = 0
    with open(path, "wb") as file, pa.output_stream(file, _CODECS.get(Path(path).suffix)) as out:
        if Path(path).is_fifo():
            # With the usual 64 kB, the two ends of a pipe would wake each other all the time.
            with suppress(OSError, ImportError):
                import fcntl

                fcntl.fcntl(file, fcntl.F_SETPIPE_SZ, 1 << 20)
        for department in _departments(universities, seed):
            out.write("".join(department.lines).encode())
            written += len(department.lines)
    return written


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.lubm", description="Generate LUBM data.")
    parser.add_argument("universities", type=int)
    parser.add_argument("out", type=Path, help="the N-Triples file to write")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.universities < 1:
        parser.error("universities must be at least 1")
    try:
        print(f"{generate(options.out, options.universities, options.seed):,} triples in {options.out}")
    except OSError as error:
        parser.error(f"cannot write {options.out}: {error.strerror}")


if __name__ == "__main__":
    main()
