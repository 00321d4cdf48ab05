import json

from benchmarks.steering import halves, try_out
from q2s.evaluation.cases import read_cases


def cases_of(folder, answers):
    file = folder / "cases.jsonl"
    file.write_text("".join(json.dumps({"keywords": k, "targets": [a]}) + "\n" for k, a in answers.items()))
    return read_cases(file)


def test_paraphrases_stay_in_one_half(tmp_path):
    cases = cases_of(tmp_path, {f"{way} {at}": [str(at)] for at in range(6) for way in ("one", "other")})
    one, other = ({case.targets for case in half} for half in halves(cases))
    assert len(one) == len(other) == 3 and not one & other


def test_each_half_is_taught_by_the_other(tmp_path, kb_of):
    kb = kb_of("""
        :ada rdfs:label "Ada" ; :mentor :mia . :mia rdfs:label "Mia" .
        :bo rdfs:label "Bo" ; :mentor :meg . :meg rdfs:label "Meg" .""")
    trial = try_out(kb, cases_of(tmp_path, {"zorblat Ada": ["Mia"], "zorblat Bo": ["Meg"]}))
    assert trial.after == [1, 1] and not kb.lessons
