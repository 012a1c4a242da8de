import shutil
from pathlib import Path

import pytest
import spacy
from support import run

WORK = Path(__file__).parent / "work-v1"
STEPS = ("align", "project-tokens", "constrain-types")


def test_a_pipeline_of_format_1_tags_as_it_did_when_built():
    nlp = spacy.load(Path(__file__).parent / "pipeline-v1")
    doc = nlp("Presiden membangun 12 jembatan besar di Sumatra lah.")
    assert " ".join(token.pos_ for token in doc) == "NOUN VERB NUM NOUN NOUN ADP PROPN PART PUNCT"
    surest = nlp.get_pipe("xpos_tagger").probabilities(doc).max(axis=1)
    then = [0.433, 0.697, 0.355, 0.535, 0.343, 0.851, 0.819, 1.0, 0.896]
    assert surest.tolist() == pytest.approx(then, abs=0.001)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["soft-crf", WORK / "method.cfg"], ids=["default", "its own"])
@pytest.mark.parametrize("first", range(len(STEPS) + 1))
def test_step_outputs_of_format_1_carry_on_from_any_step(tmp_path, method, first):
    work = shutil.copytree(WORK, tmp_path / "work")
    for step in STEPS[first:]:
        run("step", step, work, "--method", method)
    assert "40 used" in run("step", "train", work, tmp_path / "out", "--method", method)
    doc = spacy.load(tmp_path / "out")("di Jakarta.")
    assert [token.pos_ for token in doc] == ["ADP", "PROPN", "PUNCT"]
