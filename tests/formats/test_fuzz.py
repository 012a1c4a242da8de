"""Damaged copies of good files are read or refused, but never end in a traceback.

For a long run: pytest tests/formats/test_fuzz.py --hypothesis-profile thorough
"""

import re

import field_files
import pytest
import test_bitext
import test_books
import test_dictionary
import test_exports
import test_field_dictionaries
import test_saved_pages
import test_scripture
import test_tagged
from hypothesis import given
from hypothesis import strategies as st
from support import INPUTS

from spacy_xpos import XposError
from spacy_xpos.formats.bitext import read_bitext
from spacy_xpos.formats.bitext.pharaoh import read_links
from spacy_xpos.formats.corpus import read_content
from spacy_xpos.formats.dictionary import lexicon_for_text, read_dictionary
from spacy_xpos.formats.glossed import read_glossed
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.languages.text_sample import TextSample
from spacy_xpos.formats.review.answers import read_corrections
from spacy_xpos.formats.review.saved_page import read_saved_page
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.formats.tagsets.tag_maps import read_tag_map
from spacy_xpos.models.chain.storage import TAGGER
from spacy_xpos.models.learners.supervised import train_on_tags
from spacy_xpos.text.corpus import Corpus

pytestmark = pytest.mark.slow

PIECES = [
    *(bytes([byte]) for byte in b'\0\t\n\r "#&,-./0:;<>[\\]{|}*\x80\xff'),
    *b"\\v \\c \\id \\f \\lx <range> ||| null [] {} \\ud800 99999999999 \xff\xfe \xc2\xb2".split(),
    *b"\\* \\w* \\ps \\sn \\esb ( ) ~ = ? _ \xd9\xa4".split(),
]
MANIFEST = "lang: sw\nbitexts:\n- {source: a, target: a}\ngold: {file: a, tag_map: {x: X}}\n"
KAIKKI = (
    '{"word": "a", "pos": "noun", "forms": [{"form": "b", "tags": ["plural"]}], "senses": '
    '[{"glosses": ["x"]}, {"form_of": [{"word": "c"}], "tags": ["past"]}]}\n'
)
FIELD_DICTIONARIES = [
    test_exports.FLEXTEXT,
    'lemma,class,forms,glosses,draft (glossary v1)\n\'-soma,VERB,"anasoma, soma",read (it); a,\n',
    test_field_dictionaries.fields(r"\lx ~ka \lx_a ka \hm 1 \ps_e n.x \se ku \sn 2 \lx b \mn ka1"),
    *(path.read_bytes() for path in sorted((INPUTS / "dictionaries").iterdir())),
]


# Only the two elements that are read, so that the damage falls on those.
SAVED_PAGE = "".join(
    re.findall(
        '<script type="application/json".*?</script>',
        test_saved_pages.saved(["NOUN"], ["Ini/X buku/X nya/X ./X"]),
    )
)


def fit_dictionary(file):
    dictionary = read_dictionary(file, "sw", sample=TextSample(["Mtoto anasoma"]))
    lexicon_for_text([dictionary], Corpus.from_sentences([["Mtoto", "anasoma"]]))


def beside(name):
    """Return a reader of a folder, in which the damaged file has this name."""

    def read(file):
        folder = file.path.parent / "folder"
        (book := folder / "release/USX_2/MRK.usx").parent.mkdir(parents=True, exist_ok=True)
        book.write_text(test_books.USX)
        (folder / "b.lift").write_text(test_field_dictionaries.RANGED)
        file.path.replace(folder / name)
        if "lift" in name:
            read_dictionary(File(folder), "seh")
        else:
            read_bitext((File(book), File(folder)), "en", "sw")

    return read


READERS = {
    "bitext": (
        lambda file: read_bitext((file,), "en", "id"),
        [*test_bitext.FORMS.values(), test_exports.FLEXTEXT],
    ),
    "two files": (
        lambda file: read_bitext((file, file), "en", "id"),
        [
            test_scripture.USFM,
            test_scripture.CES,
            test_books.USX,
            test_books.USJ,
            test_books.usfm("PSA", r'\zaln-s |x-a="1"\*\w \+nd a\+nd*|b\w*\zaln-e\*, \u00e9'),
            test_exports.FLEXTEXT,
            "GEN 1:1-2\ta\n",
            "MAL 4:1 a\nMAL 4:2,4 b\n",
            "a\n<range>\n",
            test_tagged.ROWS,
        ],
    ),
    "dictionary": (
        fit_dictionary,
        [*test_dictionary.FORMS.values(), KAIKKI, "a\tb\tV;PST\n", *FIELD_DICTIONARIES],
    ),
    "gold": (read_gold, [*test_tagged.FORMS.values(), test_exports.PLUS, test_exports.FLEXTEXT]),
    "corpus": (lambda file: list(read_content(file).utterances), field_files.TEXTS),
    "translated texts": (lambda file: read_bitext((file,), "en", "id"), field_files.TRANSLATED),
    "tiers of words": (
        lambda file: (read_glossed(file), read_gold(file)),
        [field_files.TWO_SPEAKERS],
    ),
    "answers": (read_corrections, ["word,tags,guess\na,ok,NOUN\nb,x,X\nc,ADJ ADV,\n"]),
    "settings": (beside("Settings.xml"), [test_books.SETTINGS.format(1252)]),
    "bundle": (beside("metadata.xml"), [test_books.PUBLICATIONS, test_books.BOOK_LISTS]),
    "versification": (beside("custom.vrs"), ["MRK 1:3 2:1 END\n#! &MRK 1:1-2 = MRK 1:1\n"]),
    "ranges": (beside("b.lift-ranges"), [test_field_dictionaries.RANGES]),
    "saved page": (read_saved_page, [SAVED_PAGE]),
    "links": (read_links, ["0-0 1-2\n\n3-4\n"]),
    "tag map": (read_tag_map, ["NN\tNOUN\n,\t.\n", "a,X\nb,X\n"]),
    "manifest": (lambda file: read_manifest(file.path), [MANIFEST]),
    "model": (
        lambda file: TAGGER.load(file.path),
        [TAGGER.to_bytes(train_on_tags(Corpus.from_sentences([["a", "b"]]), ["X", "NOUN"]))],
    ),
}
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from([b"", *PIECES])))


@pytest.mark.parametrize("name", READERS)
@given(st.data(), edits, st.sampled_from([None, None, None, 5, 40, 200]))
def test_damage_is_read_or_refused_by_name(write, name, data, changes, cut):
    reader, samples = READERS[name]
    sample = data.draw(st.sampled_from(list(samples)))
    content = bytearray(sample if isinstance(sample, bytes) else sample.encode())[:cut]
    for place, removed, inserted in changes:
        start = int(place * len(content))
        content[start : start + removed] = inserted
    file = write("a", bytes(content))
    try:
        reader(file)
    except XposError as error:
        assert str(file.path.parent) in str(error)


def soup(pieces):
    """Strings of a format's own pieces in any order, which reach deeper than damaged bytes do."""
    return st.lists(st.sampled_from([*pieces.split(), " ", "\n"]), max_size=25).map("".join)


cells = soup("a ka n v pl. ( ) [ ] , ; / - ~ * = ? . : 1 ² II é \u0301 x ok word POS")
SOUPS = {
    "USFM": soup(r'\v \c \p \s \w \w* \f \f* \z-s \z-e \* | a="b" 1 2a - , x \\ \esb \esbe').map(
        "\\id PSA\n\\v 1 ".__add__
    ),
    "Toolbox": st.lists(
        st.tuples(
            st.sampled_from(
                ["lx", "lx_a", "lc_b", "se", "sn", "ps", "ps_a", "pn", "hm", "mn", "ct", "va", "pl"]
            ),
            cells,
        )
    ).map(lambda fields: "\\lx a\n" + "".join(f"\\{name} {value}\n" for name, value in fields)),
    "table": st.lists(st.lists(cells, max_size=4).map("\t".join), max_size=5).map("\n".join),
}


@pytest.mark.parametrize("name", SOUPS)
@given(st.data())
def test_any_order_of_a_formats_pieces_is_read_or_refused(write, name, data):
    file = write("a", data.draw(SOUPS[name]))
    for reader in (READERS["two files"][0], fit_dictionary, read_corrections):
        try:
            reader(file)
        except XposError as error:
            assert str(file) in str(error)
