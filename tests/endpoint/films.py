"""A small graph for the stub store, and two queries of it."""

EX = "http://example.org/"
PREFIXES = f"@prefix : <{EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
FILMS = (
    "".join(
        f':film{at} a :Film ; rdfs:label "Film number {at}" ; :year {1950 + at} ; :shotIn :oslo ;'
        f" :director :person{at % 5} ; :actor :person{at % 7}, :person{at % 3} .\n"
        for at in range(30)
    )
    + "".join(f':person{at} a :Person ; rdfs:label "{name}" .\n' for at, name in enumerate("ABCDEFG"))
    + ':oslo a :City ; rdfs:label "Oslo"@no, "say \\"\\U0001F30D\\"" . :person1 :bornIn :tromsø, :oslo .\n'
    + ":Film rdfs:subClassOf :Work .\n"
)
BLANKS = "".join(
    f':film{at} :actor [ a :Person ; rdfs:label "Extra {at}" ; :bornIn :oslo ] .\n' for at in range(4)
)
DIRECTED = f"SELECT ?x {{ ?x <{EX}director> <{EX}person1> }}"
SHOT = f"SELECT ?x {{ ?x <{EX}shotIn> <{EX}oslo> }}"
