import gzip
import json

import pytest
from support import lines

import spacy_xpos
from spacy_xpos.steps.prepare.notes import without_notes


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("only men left (Gabas 1999, 30)", "tah mõm", "only men left"),
        ("blood of (an) alligator", "wayo yu", "blood of (an) alligator"),
        ("[said to a child at night] Sleep!", "tidur", "Sleep!"),
        ("He won (in 1999).", "Dia menang 1999.", "He won (in 1999)."),
        ("He won (as we all hoped).", "Dia menang (ya).", "He won (as we all hoped)."),
        ("(the speaker laughs at this)", "haha", "(the speaker laughs at this)"),
    ],
)
def test_only_notes_that_nothing_translates_go(source, target, expected):
    assert without_notes(source, target) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lang", "source", "part"), [("gub", "en", slice(-120, None)), ("eme", "fr", slice(100))]
)
def test_cited_examples_are_not_out_of_step(data, write, tmp_path, lang, source, part):
    sides = {}
    for side, name in (("source", f"{lang}.{source}"), ("target", lang)):
        text = gzip.decompress((data / f"notebooks/{name}.txt.gz").read_bytes()).decode()
        sides[side] = str(write(name, lines(text.splitlines()[part])))
    job = {"lang": lang, "bitexts": [sides | {"source_lang": source}]}
    job["taggers"] = {source: str(data / "gold/fr.conllu.gz") if source == "fr" else "builtin"}
    summary = spacy_xpos.build(write("job.yml", json.dumps(job)).path, tmp_path / "out")
    assert "out of step" not in summary.details["bitexts"][0]["skipped"]
