from itertools import count, islice

import pytest
import spacy
from support import INDONESIAN, ROOT, run
from ud_tools import pipeline_that_gives

import spacy_xpos
from spacy_xpos.formats.corpus import paragraphs_of
from spacy_xpos.pipelines import tagging_text
from spacy_xpos.pipelines.tagging_text import tag_paragraphs, tag_utterances


def comments(output):
    return [line for line in output.splitlines() if line.startswith("#")]


def from_lines(nlp, lines):
    sentences = tag_utterances(nlp, paragraphs_of(enumerate(lines)))
    return ((sentence.part, sentence.tokens) for sentence in sentences)


@pytest.fixture(scope="module")
def old():
    """A pipeline that sets no sentence starts."""
    return spacy.load(ROOT / "tests" / "stored" / "pipeline-v1")


def test_tag_text(built, write):
    output = run("tag", built.out, write("a.txt", "Saya  makan.\n\nDia tidur\n", "utf-16"))
    assert output.split("\n\n")[0].splitlines() == [
        "# sent_id = 1",
        "# text = Saya makan.",
        "1\tSaya\tsaya\tPRON\tPRON\t_\t_\t_\t_\tGloss=I",
        "2\tmakan\tmakan\tVERB\tVERB\t_\t_\t_\t_\tGloss=eat|SpaceAfter=No",
        "3\t.\t.\tPUNCT\tPUNCT\t_\t_\t_\t_\t_",
    ]
    assert "# sent_id = 3" in output
    assert "1\tDia\tdia\tPRON" in run("tag", built.out, "-", stdin="Dia tidur\n")


def test_tag_conllu_changes_only_the_tags(built, write, tmp_path):
    template = (
        "# text = Bukunya\n1-2\tBukunya\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "1\tBuku\tbuku\t{}\tNumber=Sing\t0\troot\t_\tGloss=a\n"
        "2\tsaya\taku\t{}\t_\t1\tnmod\t_\tA=b|MGloss=1SG\n\n"
    )
    run("tag", built.out, write("a", template.format("X\tx", "_\t_")), tmp_path / "out")
    assert (tmp_path / "out").read_text() == template.format("NOUN\tNOUN", "PRON\tPRON")


def test_tag_paragraphs(built, write):
    text = write("a.txt", "\nSaya makan. Dia\r\n  tidur.\n \u200f\n\nKami pergi.\n")
    assert comments(run("tag", built.out, text, "--paragraphs")) == [
        *["# newpar", "# sent_id = 1", "# text = Saya makan."],
        *["# sent_id = 2", "# text = Dia tidur."],
        *["# newpar", "# sent_id = 3", "# text = Kami pergi."],
    ]


def test_a_line_is_one_sentence_without_the_flag(write, capsys):
    nlp = pipeline_that_gives(["a", "b"], sent_starts=[True, True])
    spacy_xpos.tag(nlp, write("a.txt", "\na b\n").path)
    assert comments(capsys.readouterr().out) == ["# sent_id = 2", "# text = a b"]


def test_an_old_pipeline_gets_the_sentences_and_tags_of_its_tagger(old):
    text = "Saya makan. dia tidur!  Kami pergi."
    sentences = list(tag_paragraphs(old, [text]))
    assert [len(tokens) for tokens in sentences] == [6, 3]
    tags = [token.words[0].upos for tokens in sentences for token in tokens]
    assert tags == [token.pos_ for token in old(text) if not token.is_space]


@pytest.mark.parametrize("separator", [" ", "\n"])
def test_a_long_paragraph_is_tagged_in_parts_with_the_same_result(old, monkeypatch, separator):
    lines = ["Dia tidur.", "", *separator.join(INDONESIAN[:200]).split("\n"), "", "Dia makan."]
    whole = list(from_lines(old, lines))
    monkeypatch.setattr(tagging_text, "_BATCH_CHARACTERS", 400)
    assert list(from_lines(old, lines)) == whole
    assert sum(part == 1 for part, _ in whole) == 3


@pytest.mark.parametrize("text", ["kata " * 300, "a" * 1000, "a" + " " * 1000 + "b", "a,b" * 300])
def test_text_without_sentence_ends_is_cut_between_tokens(old, monkeypatch, text):
    monkeypatch.setattr(tagging_text, "_BATCH_CHARACTERS", 101)
    tokens = [token for tokens in tag_paragraphs(old, [text]) for token in tokens]
    assert "".join(t.form + " " * t.space_after for t in tokens) == " ".join(text.split()) + " "


@pytest.mark.parametrize("lines", [["Dia tidur."], ["Dia tidur.", ""], ["tanpa titik"]])
def test_paragraphs_are_streamed(old, monkeypatch, lines):
    monkeypatch.setattr(tagging_text, "_BATCH_CHARACTERS", 100)
    read = count()
    many_lines = (lines[next(read) % len(lines)] for _ in range(10_000))
    assert len(list(islice(from_lines(old, many_lines), 3))) == 3
    assert next(read) < 200
