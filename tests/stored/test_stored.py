from pathlib import Path

import pytest
import spacy


def test_a_pipeline_of_format_1_tags_as_it_did_when_built():
    nlp = spacy.load(Path(__file__).parent / "pipeline-v1")
    doc = nlp("Presiden membangun 12 jembatan besar di Sumatra lah.")
    assert " ".join(token.pos_ for token in doc) == "NOUN VERB NUM NOUN NOUN ADP PROPN PART PUNCT"
    surest = nlp.get_pipe("xpos_tagger").probabilities(doc).max(axis=1)
    then = [0.433, 0.697, 0.355, 0.535, 0.343, 0.851, 0.819, 1.0, 0.896]
    assert surest.tolist() == pytest.approx(then, abs=0.001)
