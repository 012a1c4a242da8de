import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab
from support import conllu, lines

from spacy_xpos import XposError
from spacy_xpos.formats.tagged import read_gold
from spacy_xpos.text.tags import UD_TAGS

EXPECTED = [(["de", "el", "1/2", "#"], ["ADP", "DET", "NUM", None]), (["Sí"], ["INTJ"])]
ROWS = conllu("de/ADP el/DET 1/2/NUM #/_", "Sí/INTJ")
DOCS = [Doc(Vocab(), words=words, pos=[tag or "" for tag in tags]) for words, tags in EXPECTED]
FORMS = {
    "CoNLL-U": "# text = del\n1-2\tdel" + "\t_" * 8 + "\n"
    + ROWS.replace("3\t", "2.1\tes\t_\tAUX" + "\t_" * 6 + "\n3\t"),
    "CoNLL-X": ROWS.replace("\t_\t_\n", "\n").strip(),
    "two columns": "de\tADP\nel\tDET\n1/2\tNUM\n#\t_\n\n\nSí\tINTJ",
    "spaces and a header": "word tag\nde ADP\nel det\n1/2 NUM\n# _\n\nSí INTJ\n",
    "word/TAG": "de/ADP el/DET 1/2/NUM #/_\nSí/INTJ\n",
    "DocBin": DocBin(docs=DOCS).to_bytes(),
}  # fmt: skip


def read(file, tag_map=None):
    return [(sentence.words, sentence.tags) for sentence in read_gold(file, tag_map).sentences]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sentences(write, form):
    assert read(write("no suffix", FORMS[form])) == EXPECTED


tokens = st.tuples(st.text("aé#1.'", min_size=1), st.sampled_from(UD_TAGS))


@given(st.lists(st.lists(tokens, min_size=1), min_size=1))
def test_written_sentences_are_read_back(write, sentences):
    slashed = [" ".join(map("/".join, sentence)) for sentence in sentences]
    columns = lines(lines(map("\t".join, sentence)) for sentence in sentences)
    expected = [tuple(map(list, zip(*sentence, strict=True))) for sentence in sentences]
    for content in (lines(slashed), conllu(*slashed), columns):
        assert read(write("a", content)) == expected


def test_other_tagsets(write):
    assert read(write("a", "dog/NN\n"), {"NN": "NOUN"}) == [(["dog"], ["NOUN"])]
    assert read_gold(write("b", "up/PRT ./.\n")).is_coarse
    assert not read_gold(write("c", "and/CONJ ./PUNCT\n")).is_coarse


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a\tDET\nb\tNOUNN\n", "line 2: 'NOUNN' is not a universal tag. Did you mean 'NOUN'"),
        ("a\tDET\nb\n", "line 2: this line should have a word and its tag"),
        ("a/DET b/NOUN c/X d\n", "line 1: 'd' has no tag"),
        (conllu("a/X", "b/X").replace("\n\n", "\n"), "line 2: word 2 of the sentence"),
        (conllu("a/X") + "1 b _ X\n", "line 3: this is not a CoNLL-U row"),
        (conllu("a/_"), "no word has a tag"),
        (FORMS["DocBin"][:-20], "DocBin cannot be read"),
        ("", "no sentences"),
    ],
    ids=range(8),
)
def test_bad_gold_names_the_line(write, content, message):
    with pytest.raises(XposError, match=message):
        read(write("a", content))
