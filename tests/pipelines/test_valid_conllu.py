"""What `tag` writes from text is valid for UD, whatever the text and the pipeline."""

import unicodedata
from itertools import pairwise

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, SAMPLE
from ud_tools import pipeline_that_gives, validation_errors

import spacy_xpos
from spacy_xpos.formats.tagged.utterances import is_blank

ODD = [
    *"aeB.!_#=|፡5",
    *" \t\xa0\u2000\u2028\x85\x1c\x0b",  # white space
    *"\u200b\u200d\u200e\xad\x01\x7f\x9f",  # invisible characters
    *"\u0301\u0323\u0338\u1100\u1161\u11a8\u0b47\u0b3e\u0f73\u037e\u0a36",  # NFC changes these
    "\ufffd",
    ". B",
]
odd_text = st.lists(st.sampled_from(ODD), min_size=1, max_size=4).map("".join)


@pytest.fixture
def tagged(write, tmp_path):
    def tag_text(nlp, text="any", paragraphs=True):
        out = tmp_path / "out.conllu"
        spacy_xpos.tag(nlp, write("a", text).path, out, encoding="utf-8", paragraphs=paragraphs)
        return out.read_bytes().decode()

    return tag_text


def rows(conllu):
    """The columns ID, FORM, UPOS, XPOS and MISC, and the comments."""
    fields = (line.split("\t") for line in conllu.split("\n") if line)
    return [" ".join(row[:2] + row[3:5] + row[9:]) for row in fields]


def characters(text):
    return unicodedata.normalize("NFD", "".join(text.split()).replace("\ufffd", "?"))


def text_of(conllu):
    return "".join(line[9:] for line in conllu.split("\n") if line.startswith("# text = "))


@pytest.fixture(scope="module")
def pipelines(nlp):
    foreign = spacy.blank("en")
    foreign.add_pipe("sentencizer")
    return [nlp, spacy.load(ROOT / "tests" / "stored" / "pipeline-v1"), foreign]


@pytest.mark.parametrize("paragraphs", [False, True])
def test_the_sample_is_valid(nlp, tagged, paragraphs):
    output = tagged(nlp, (SAMPLE / "id.txt").read_text("utf-8"), paragraphs)
    assert validation_errors(output) == ""
    assert "unknown-upos" in validation_errors(output.replace("PUNCT", "SPACE", 1))


@pytest.mark.slow
@given(st.lists(st.lists(odd_text, max_size=6).map("".join), max_size=6), st.booleans())
def test_odd_text_is_valid_and_keeps_its_characters(pipelines, tagged, lines, paragraphs):
    kept = "".join(line for line in lines if not is_blank(line))
    for nlp in pipelines:
        output = tagged(nlp, "\n".join(lines), paragraphs)
        assert validation_errors(output) == ""
        assert characters(text_of(output)) == characters(kept)


@pytest.mark.slow
@given(st.lists(st.tuples(odd_text, st.booleans(), st.booleans()), min_size=1), st.data())
def test_odd_docs_are_valid_and_keep_their_characters(tagged, tokens, data):
    positions = st.integers(0, len(tokens) - 1)
    spans = list(pairwise(sorted(data.draw(st.sets(positions)))))
    fused_words = st.lists(odd_text.map("{}/ADP".format), max_size=3)
    nlp = pipeline_that_gives(
        [word + "+" * is_unspaced for word, is_unspaced, _ in tokens],
        spans,
        {start: data.draw(fused_words) for start, _ in spans[::2]},
        sent_starts=[True] + [is_start for _, _, is_start in tokens[1:]],
        tags=[word for word, _, _ in tokens],
    )
    output, text = tagged(nlp, "two\n\nparagraphs"), nlp("").text
    assert validation_errors(output) == ""
    assert not any(is_blank(line.split("\t")[1]) for line in output.split("\n") if "\t" in line)
    expected = "" if is_blank(text) else characters(text * 2)
    assert characters(text_of(output)) == expected


def test_multiword_tokens_and_spaces(tagged):
    nlp = pipeline_that_gives(
        ["Ver+", "lo+", "!+", "5\xa0 000", "_", "del+"],
        multiwords=[(0, 2), (5, 6)],
        fused={5: ["de/ADP", "el/DET"]},
        pos=["VERB", "PRON", "PUNCT", "NUM", "CONJ", "ADP"],
        tags=["V 1", "", "", "", "", ""],
        sent_starts=[True, True, False, True, False, False],
    )
    assert rows(tagged(nlp)) == [
        "# newpar",
        "# sent_id = 1",
        "# text = Verlo!",
        "1-2 Verlo _ _ SpaceAfter=No",
        "1 Ver VERB V_1 _",
        "2 lo PRON _ _",
        "3 ! PUNCT _ SpaceAfter=No",
        "# sent_id = 2",
        "# text = 5 000 _ del",
        "1 5 000 NUM _ _",
        "2 _ CCONJ _ _",
        "3-4 del _ _ _",
        "3 de ADP ADP _",
        "4 el DET DET _",
    ]


def test_invisible_tokens_join_the_word_that_they_touch(tagged):
    mark = "\u200f"
    nlp = pipeline_that_gives([mark, "a+", mark, "b", f"{mark}+", "c", mark, "d"])
    forms = [line.split("\t")[1] for line in tagged(nlp).split("\n") if "\t" in line]
    assert forms == [f"{mark}a{mark}", "b", f"{mark}c{mark}", "d"]


def test_a_visible_separator_is_punctuation(tagged):
    nlp = pipeline_that_gives(["ልጁ+", "፡+", "መጣ"], pos=["NOUN", "SPACE", ""], tags=["", "_SP", ""])
    assert rows(tagged(nlp))[4:] == ["2 ፡ PUNCT _ SpaceAfter=No", "3 መጣ X _ _"]


def test_a_separator_in_conllu_is_punctuation(pipelines, tagged):
    assert rows(tagged(pipelines[1], "1\t፡" + "\t_" * 8 + "\n")) == ["1 ፡ PUNCT _ _"]
