"""On the benchmark corpora. These skip where the data is absent."""

import pytest

import spacy_xpos
from spacy_xpos.formats.bitext import read_bitext
from spacy_xpos.formats.dictionary import read_dictionary
from spacy_xpos.formats.files import File
from spacy_xpos.steps.pipelines import assemble
from spacy_xpos.steps.source_taggers import english_tagger


def test_the_english_tagger(data):
    nlp = assemble("en", None, english_tagger())
    assert spacy_xpos.evaluate(nlp, data / "ud/en_ewt-ud-dev.conllu.gz").accuracy_17 >= 0.945


def test_the_sample_tagger_on_a_real_treebank(data, nlp):
    assert spacy_xpos.evaluate(nlp, data / "ud/id_gsd-ud-dev.conllu.gz").accuracy_17 > 0.75


def test_a_small_case(data, tmp_path):
    summary = spacy_xpos.build(data / "suites/small/de.yml", tmp_path / "de")
    assert summary.scores.accuracy_17 > 0.83
    assert not summary.warnings


@pytest.mark.parametrize(
    ("files", "pairs"),
    [
        (["ebible/eng-engbsb.txt.gz", "formats/ces/Swahili-NT.xml.gz"], 7835),
        (["formats/usfm/web", "formats/usfm/vbl"], 132),
        (["tico19/all.en-sw.tmx.gz"], 3071),
        (["mafand/en-swa.jsonl.gz"], 3625),
    ],
)
def test_genuine_bitexts(data, files, pairs):
    bitext = read_bitext(tuple(File(data / name) for name in files), "en", "sw")
    assert len(bitext.target.texts) == pairs
    assert not any("\\" in text for text in bitext.source.texts[:132])


def test_a_genuine_kaikki_file(data):
    entries = read_dictionary(File(data / "formats/kaikki/de-en-extract.jsonl.gz"), "de").entries
    assert "pflegte" in entries
    assert not {"haben", "de-conj", "weak", "-"} & set(entries)
