"""Builds whose files have two spellings. The second is made up, so its rules are known."""

import json

import pytest
import spacy
from support import ENGLISH, INDONESIAN, SAMPLE, lines

import spacy_xpos
from spacy_xpos.errors import XposError
from spacy_xpos.formats.jobs.manifest import read_manifest

pytestmark = pytest.mark.slow


def old_spelling(text):
    return text.replace("j", "dj").replace("u", "oe").replace("U", "Oe").replace("k", "q")


OWN = list(map(old_spelling, INDONESIAN[-150:]))


def build(folder, files=(), **keys):
    (folder / "texts").mkdir(exist_ok=True)
    sides = {"en.txt": ENGLISH[:-150], "id.txt": INDONESIAN[:-150]}
    for name, texts in (sides | dict(files)).items():
        (folder / name).write_text(lines(texts), "utf-8")
    job = {"lang": "id", "bitexts": [{"source": "en.txt", "target": "id.txt"}]} | keys
    (folder / "job.yml").write_text(json.dumps(job), "utf-8")
    return spacy_xpos.build(folder / "job.yml", folder / "tagger")


@pytest.fixture(scope="module")
def summary(tmp_path_factory):
    files = {"texts/a.txt": OWN[:75], "texts/b.txt": OWN[75:], "texts/a.wav": ["RIFF\0"]}
    return build(tmp_path_factory.mktemp("spellings"), files, monolingual=["texts"])


def test_the_rules_are_found_and_shown(summary):
    assert {("oe", "u"), ("q", "k"), ("dj", "j")} <= set(map(tuple, summary.details["spellings"]))
    assert "q→k" in str(summary) and not summary.warnings
    assert 'id="spellings"' in summary.report.read_text("utf-8")


def test_both_spellings_get_the_same_tags_and_norms(summary):
    nlp = spacy.load(summary.out)
    text = " ".join(INDONESIAN[:60])
    main, other = nlp(text), nlp(old_spelling(text))
    assert other.text == old_spelling(text)
    same = [(a.pos_, a.norm_) == (b.pos_, b.norm_) for a, b in zip(main, other, strict=True)]
    assert sum(same) > 0.96 * len(same)
    assert sum(token.norm_ != token.lower_ for token in main) < 0.005 * len(main)


def test_a_speaker_sees_the_sentences_as_they_were_spelled(summary, tmp_path):
    spacy_xpos.review(summary.out, summary.out, tmp_path / "sheet.csv", words=1500)
    sheet = (tmp_path / "sheet.csv").read_text("utf-8-sig").replace("[", "").replace("]", "")
    assert "oentoeq" in sheet


@pytest.mark.parametrize("own", [INDONESIAN[-150:], [line[::-1] for line in ENGLISH[-150:]]])
def test_the_same_spelling_or_another_language_gets_no_rules(tmp_path, own):
    assert not build(tmp_path, {"own.txt": own}, monolingual=["own.txt"]).details["spellings"]


def test_stated_rules_need_no_text_and_serve_a_dictionary_and_answers(tmp_path):
    files = {
        "words.tsv": ["boeqoe\tNOUN", "roemah\tNOUN", "djoega\tADV", "oentoeq\tADP"],
        "answers.tsv": ["word\ttags", "qota\tINTJ"],
    }
    rules = {"OE": "u", "q": "k", "dj": "j"}
    summary = build(
        tmp_path, files, spellings=rules, dictionaries=["words.tsv"], corrections=["answers.tsv"]
    )
    nlp = spacy.load(spacy_xpos.build(summary.out, tmp_path / "again").out)
    assert {"buku", "untuk"} <= set(nlp.get_pipe("xpos_tagger").state.features.lexicon.entries)
    doc = nlp("Boeqoe itoe oentoeq qota.")
    assert [token.norm_ for token in doc] == ["buku", "itu", "untuk", "kota", "."]
    assert doc[3].pos_ == "INTJ"


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("{y: ĩ, x: sh}", {"y": "ĩ", "x": "sh"}),
        ("[{N: ng}, {h: ''}, {on: õ}]", {"n": "ng", "h": "", "on": "õ"}),
        ("{y:i}", "a colon, a space"),
        ("y", "a colon, a space"),
        ("{y: [i, e]}", "a colon, a space"),
        ("{y: i, Y: e}", "given twice"),
    ],
)
def test_rules_as_people_write_them(write, written, expected):
    job = write("job.yml", f"lang: id\nspellings: {written}\nmonolingual: {SAMPLE / 'id.txt'}")
    if isinstance(expected, dict):
        assert read_manifest(job.path).spellings == expected
    else:
        with pytest.raises(XposError, match=f"line 2: .*{expected}"):
            read_manifest(job.path)


def test_a_real_testament_and_todays_texts(data, tmp_path):
    summary = spacy_xpos.build(data / "suites/field/apu.yml", tmp_path / "apu")
    assert summary.scores.accuracy > 0.73


def test_a_linguists_short_pairs_are_kept_and_citations_teach_nothing(data, tmp_path):
    summary = spacy_xpos.build(data / "suites/notebooks/arr.yml", tmp_path / "arr")
    assert "that seem mistranslated" not in summary.details["bitexts"][0]["skipped"]
    assert summary.scores.accuracy > 0.54


def test_english_notes_and_documents_in_the_folder_are_reported_and_do_no_harm(summary, tmp_path):
    files = {"texts/a.txt": OWN, "texts/notes.txt": ENGLISH[:60], "texts/story.doc": ["PK"]}
    mixed = build(tmp_path, files, monolingual=["texts"])
    assert {("oe", "u"), ("q", "k"), ("dj", "j")} <= set(map(tuple, mixed.details["spellings"]))
    assert mixed.details["other_files"][0]["skipped"]["in the language of the translations"] > 45
    assert len(mixed.warnings) == 1 and "story.doc" in mixed.warnings[0]
    assert not summary.details["other_files"][0]["skipped"]


def test_a_rule_that_is_written_backwards_gets_a_warning(tmp_path):
    summary = build(tmp_path, {"own.txt": OWN}, monolingual=["own.txt"], spellings={"j": "dj"})
    assert [x for x in summary.warnings if "opposite of these `spellings`: j: dj" in x]
    assert "oe→u" in spacy_xpos.check(summary.out)
