"""Damaged copies of good files are read or refused, but never end in a traceback.

For a long run: pytest tests/formats/test_fuzz.py --hypothesis-profile thorough
"""

import pytest
import test_bitext
import test_dictionary
import test_scripture
import test_tagged
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos import XposError
from spacy_xpos.formats.bitext import read_bitext
from spacy_xpos.formats.dictionary import read_dictionary
from spacy_xpos.formats.manifest import read_manifest
from spacy_xpos.formats.pharaoh import read_links
from spacy_xpos.formats.tag_maps import read_tag_map
from spacy_xpos.formats.tagged import read_gold
from spacy_xpos.models.storage import TAGGER
from spacy_xpos.models.supervised import train_on_tags
from spacy_xpos.text.corpus import Corpus

PIECES = [
    *(bytes([byte]) for byte in b'\0\t\n\r "#&,-./0:;<>[\\]{|}*\x80\xff'),
    *b"\\v \\c \\id \\f \\lx <range> ||| null [] {} \\ud800 99999999999 \xff\xfe \xc2\xb2".split(),
]
MANIFEST = "lang: sw\nbitexts:\n- {source: a, target: a}\ngold: {file: a, tag_map: {x: X}}\n"
KAIKKI = '{"word": "a", "pos": "noun", "forms": [{"form": "b", "tags": ["plural"]}]}\n'
READERS = {
    "bitext": (lambda file: read_bitext((file,), "en", "id"), test_bitext.FORMS.values()),
    "two files": (
        lambda file: read_bitext((file, file), "en", "id"),
        [
            test_scripture.USFM,
            test_scripture.CES,
            "GEN 1:1-2\ta\n",
            "a\n<range>\n",
            test_tagged.ROWS,
        ],
    ),
    "dictionary": (
        lambda file: read_dictionary(file, "sw"),
        [*test_dictionary.FORMS.values(), KAIKKI, "a\tb\tV;PST\n"],
    ),
    "gold": (read_gold, test_tagged.FORMS.values()),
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
