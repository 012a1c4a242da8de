"""The accuracy estimate, as a user of `build` meets it."""

import json
import random
from collections import Counter

import pytest
from support import INDONESIAN, SAMPLE, lines

import spacy_xpos

TAGS = ["NOUN", "VERB", "ADJ", "ADV", "PRON", "DET", "ADP", "NUM", "CCONJ", "SCONJ", "AUX", "PART"]
COMMON = [w for w, _ in Counter(" ".join(INDONESIAN).lower().split()).most_common() if w.isalpha()]


def build(folder, **files):
    job = {
        "lang": "id",
        "bitexts": [{"source": str(SAMPLE / "en.txt"), "target": str(SAMPLE / "id.txt")}],
    }
    for key, text in files.items():
        name = f"{key}.txt" if key == "sample" else f"{key}.tsv"
        (folder / name).write_text(text, encoding="utf-8")
        job[key] = name if key == "sample" else [name]
    (folder / "job.yml").write_text(json.dumps(job), encoding="utf-8")
    return spacy_xpos.build(folder / "job.yml", folder / "out")


def random_tags(words):
    choose = random.Random(0).choice
    return lines(["word\ttags", *(f"{word}\t{choose(TAGS)}" for word in words)])


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return build(tmp_path_factory.mktemp("plain"))


def test_the_range_is_at_most_twenty_points_wide_and_says_what_it_is_for(plain):
    low, high = plain.details["estimated_accuracy"]
    assert 0.5 < low < high <= low + 0.201
    assert "news and similar text" in str(plain)


@pytest.mark.parametrize(("key", "fall"), [("corrections", 0.25), ("dictionaries", 0.0)])
def test_nonsense_lowers_the_estimate_and_gives_a_warning(plain, tmp_path, key, fall):
    summary = build(tmp_path, **{key: random_tags(COMMON[:300])})
    assert [warning for warning in summary.warnings if f"`{key}` contradict" in warning]
    assert summary.details["estimated_accuracy"][0] < plain.details["estimated_accuracy"][0] - fall


def test_true_answers_give_no_warning(tmp_path):
    entries = (SAMPLE / "dictionary.tsv").read_text(encoding="utf-8").splitlines()
    common = [entry for entry in entries if entry.split("\t")[0] in COMMON[:100]]
    assert len(common) > 50
    assert not build(tmp_path, corrections=lines(["word\ttags", *common])).warnings


def test_a_sample_of_strange_words_gets_a_lower_estimate_than_familiar_text(tmp_path):
    familiar = build(tmp_path, sample=lines(INDONESIAN[:100])).details
    strange = build(tmp_path, sample=lines(line[::-1] for line in INDONESIAN[:100])).details
    assert strange["estimated_accuracy"][1] < familiar["estimated_accuracy"][1] - 0.05
    assert "for your sample" in familiar["estimate_note"]


def test_a_tiny_sample_is_not_used_and_the_summary_says_so(plain, tmp_path):
    summary = build(tmp_path, sample="Saya makan.\n")
    assert summary.details["estimated_accuracy"] == plain.details["estimated_accuracy"]
    assert "Your sample was not used" in str(summary)
