"""Builds with a gloss line."""

import gzip
import json

import pytest
import spacy
from support import lines, run, small_job

import spacy_xpos
from spacy_xpos.constraints.glosses.reading import GlossReader
from spacy_xpos.formats.glossed import read_glossed
from spacy_xpos.formats.io.files import File
from spacy_xpos.sources.table import ENGLISH
from spacy_xpos.steps.prepare.sources.models import source_model
from spacy_xpos.text.tags import UD_TAGS

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def reader():
    return GlossReader("en", source_model(ENGLISH).tagger, {})


@pytest.mark.parametrize(
    ("gloss", "tag"),
    [
        ("1SG", "PRON"),
        ("3Sing.Fut", "AUX"),
        ("NEG", "PART"),
        ("=LOC", "ADP"),
        ("cop", "AUX"),
        ("know-PST", "VERB"),
        ("1SGworkPST", "VERB"),
        ("3SG.POSS-work", "NOUN"),
        ("be_tall", "VERB"),
        ("s/he is eating; to eat", "VERB"),
        ("older.brother", "NOUN"),
        ("hen", "NOUN"),
        ("Tamaru", "PROPN"),
        ("Xyz", "PART"),
        ("1938", "NUM"),
    ],
)
def test_what_a_gloss_suggests(reader, gloss, tag):
    assert UD_TAGS[reader([("tamalu", gloss)]).tags[0].argmax()] == tag


TEXT = [
    ("Ako zub ki wala.", "1SG eat-PST ACC fish", "I ate fish."),
    ("Ako nem ki dorr.", "1SG see-PST ACC house", "I saw a house."),
    ("Wala su nem.", "fish NEG see-PST", "The fish did not see."),
]


def test_glossed_text_alone_makes_a_tagger_that_holds_no_gloss(tmp_path):
    records = (f"\\ref {n}\n\\tx {a}\n\\ge {b}\n\\ft {c}\n" for n, (a, b, c) in enumerate(TEXT))
    (tmp_path / "a.txt").write_text(lines(records), "utf-8")
    run("build", tmp_path / "out", "--lang", "qaa", "--glossed", tmp_path / "a.txt")
    assert "glossed words" in run("check", tmp_path / "out")
    nlp = spacy.load(tmp_path / "out")
    assert [x.pos_ for x in nlp("Ako su zub ki dorr.")] == [
        "PRON",
        "PART",
        "VERB",
        "ADP",
        "NOUN",
        "PUNCT",
    ]
    assert not any("house" in name for name in nlp.get_pipe("xpos_tagger").state.rows)


GLOSSES = [
    "run",
    "sleep",
    "eat",
    "drink",
    "think",
    "give",
    "dog",
    "water",
    "house",
    "tree",
    "child",
    "quickly",
]
WORDS = [f"zo{letter}u" for letter in "bcdfghjklmnp"]


@pytest.mark.parametrize("key", ["glossed", "dictionaries"])
def test_a_dictionary_with_no_classes_tags_words_that_the_text_lacks(tmp_path, key):
    rows = map("\t".join, [("word", "gloss"), *zip(WORDS, GLOSSES, strict=True)])
    (tmp_path / "words.tsv").write_text(lines(rows), "utf-8")
    summary = spacy_xpos.build(small_job(tmp_path, 200, **{key: "words.tsv"}), tmp_path / "out")
    nlp = spacy.load(summary.out)
    assert [nlp(f"Itu {WORDS[n]}.")[1].pos_ for n in (2, 8, 11)] == ["VERB", "NOUN", "ADV"]


def test_glosses_in_another_language_are_not_taken_for_english(tmp_path):
    german = "laufen schlafen essen trinken denken geben hund wasser haus baum kind NEG"
    rows = map("\t".join, zip(WORDS, german.split(), strict=True))
    (tmp_path / "a.tsv").write_text(lines(rows), "utf-8")
    summary = spacy_xpos.build(small_job(tmp_path, glossed="a.tsv"), tmp_path / "out")
    assert any("not English, French" in warning for warning in summary.warnings)


FRENCH = "courir dormir manger boire penser donner chien eau maison arbre enfant rapidement"
SENSES = list(zip(WORDS, FRENCH.split(), strict=True))
LIFT_ENTRY = (
    '<entry><lexical-unit><form lang="id"><text>{}</text></form></lexical-unit>'
    '<sense><gloss lang="fr"><text>{}</text></gloss></sense></entry>'
)
IN_FRENCH = {
    "words.tsv": lines(["Français\tMot", *(f"{b.title()}\t{a}" for a, b in SENSES)]),
    "words.db": lines(f"\\lx {a}\n\\gn {b}\n" for a, b in SENSES),
    "words.lift": f"<lift>{lines(LIFT_ENTRY.format(*sense) for sense in SENSES)}</lift>",
}


@pytest.mark.parametrize("name", IN_FRENCH)
def test_a_dictionary_may_be_glossed_in_another_source(tmp_path, name):
    (tmp_path / name).write_text(IN_FRENCH[name], "utf-8")
    summary = spacy_xpos.build(small_job(tmp_path, 200, dictionaries=name), tmp_path / "out")
    nlp = spacy.load(summary.out)
    assert [nlp(f"Itu {WORDS[n]}.")[1].pos_ for n in (2, 8, 11)] == ["VERB", "NOUN", "ADV"]


def test_glosses_and_translations_may_be_in_two_sources(tmp_path):
    spanish = ["Yo comí pescado.", "Yo veía una casa grande.", "El pez no veía nada."]
    records = (
        f"\\tx {a}\n\\ge {b}\n\\fn {c}\n" for (a, b, _), c in zip(TEXT, spanish, strict=True)
    )
    (tmp_path / "a.txt").write_text(lines(records), "utf-8")
    summary = spacy_xpos.build_from_files(
        tmp_path / "out", lang="qaa", glossed=[tmp_path / "a.txt"]
    )
    assert list(summary.details["source_taggers"]) == ["es"]
    assert spacy.load(summary.out)("Ako zub ki dorr.")[1].pos_ == "VERB"


def test_a_real_gloss_line_and_its_first_half(data, tmp_path):
    assert spacy_xpos.build(data / "suites/glossed/bej.yml", tmp_path / "all").scores.accuracy > 0.8
    for name, half in (("bej.glossed", slice(380)), ("bej", slice(380, None))):
        blocks = gzip.decompress((data / f"notebooks/{name}.conllu.gz").read_bytes()).split(b"\n\n")
        (tmp_path / f"{name}.conllu").write_bytes(b"\n\n".join(blocks[half]) + b"\n")
    sides = {"source": data / "notebooks/bej.en.txt.gz", "target": data / "notebooks/bej.txt.gz"}
    job = {"lang": "bej", "bitexts": [sides], "glossed": "bej.glossed.conllu", "gold": "bej.conllu"}
    (tmp_path / "job.yml").write_text(json.dumps(job, default=str), "utf-8")
    assert spacy_xpos.build(tmp_path / "job.yml", tmp_path / "half").scores.accuracy > 0.75


@pytest.mark.parametrize("option", ["--dictionary", "--glossed"])
def test_a_glossed_dictionary_and_plain_texts_are_enough(data, tmp_path, option):
    notebook = data / "notebooks"
    sentences = read_glossed(File(notebook / "arh.glossed.conllu.gz")).sentences
    glosses = {a: b for each in sentences for a, b in zip(each.words, each.glosses, strict=True)}
    rows = [f"{word}\t{gloss}" for word, gloss in list(glosses.items())[::2] if gloss]
    (tmp_path / "words.tsv").write_text(lines(["word\tgloss", *rows]), "utf-8")
    texts = ["--monolingual", notebook / "arh.txt.gz"]
    printed = run(
        "build", tmp_path / "out", "--lang", "arh", option, tmp_path / "words.tsv", *texts
    )
    assert "Warning" not in printed
    assert spacy_xpos.evaluate(tmp_path / "out", notebook / "arh.conllu.gz").accuracy > 0.6


def test_the_glosses_of_another_language_get_a_warning(tmp_path):
    records = [f"\\ref {n}\n\\tx {a}\n\\ge {b}\n" for n, (a, b, _) in enumerate(TEXT * 20)]
    (tmp_path / "a.txt").write_text(lines(records), "utf-8")
    assert "a.txt: only about" in run("check", small_job(tmp_path, 400, glossed=["a.txt"]))
