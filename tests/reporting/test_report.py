"""The HTML report: what it shows, and that it is safe with any text in any script."""

import re
import zipfile
from dataclasses import replace

import pytest
import spacy.cli
from support import ENGLISH, INDONESIAN, SAMPLE, lines, run

import spacy_xpos
from spacy_xpos.reporting.sections.additions import helpful_additions
from spacy_xpos.reporting.verdict import verdict_of
from spacy_xpos.text.tags import UD_TAGS


def test_with_gold_it_shows_the_errors(built):
    page = built.report.read_text("utf-8")
    assert f"{built.scores.accuracy_17:.1%}" in page and "Confusion matrix" in page
    (word, gold, found), count = next(iter(built.scores.errors.items()))
    assert (
        f'<bdi>{word}</bdi></td><td>{gold}</td><td>{found}</td><td class="number">{count}<' in page
    )
    assert not re.search(r"<script|<link|https?:|src=", page)


def test_without_gold_it_gives_a_range_that_follows_the_data(built, hostile):
    low, high = hostile.details["estimated_accuracy"]
    assert 0 < low < high < built.details["estimated_accuracy"][1] <= 1
    assert f"{round(100 * low)} to {round(100 * high)}%" in hostile.report.read_text("utf-8")
    assert "(an estimate)" in str(hostile)


def test_it_reads_as_plain_prose(write, tmp_path):
    english = write("en.txt", lines(f"I won't say: {text}" for text in ENGLISH[:30])).path
    files = {"source": english, "target": write("id.txt", lines(INDONESIAN[:30])).path}
    options = {"method": "direct-projection", "dictionaries": [SAMPLE / "dictionary.tsv"]}
    summary = spacy_xpos.build_from_files(tmp_path / "out", lang="id", **files, **options)
    page = summary.report.read_text("utf-8").split("<body>")[1]
    assert "`dictionaries`" in summary.warnings[-1] and "<code>dictionaries</code>" in page
    assert "`" not in page and "<i>I won&#39;t say: " in page
    assert "the method of learning that is called <code>direct-projection" in page


def test_users_text_is_escaped(hostile):
    page = hostile.report.read_text("utf-8")
    assert "<img" not in page and "&lt;img" in page and "a&amp;b.txt" in page


def test_neither_packager_ships_the_report_or_the_users_paths(built, tmp_path, untried_wheels):
    names = zipfile.ZipFile(spacy_xpos.package(built.out, tmp_path)).namelist()
    assert built.report.is_file() and not any(name.endswith((".html", ".yml")) for name in names)
    spacy.cli.package(built.out, tmp_path, name="theirs", create_sdist=False, silent=True)
    assert list(tmp_path.glob("id_theirs*/setup.py")) and not list(tmp_path.rglob("*.html"))


def test_a_users_file_of_the_reports_name_is_kept(tmp_path):
    (tmp_path / "out-report.html").write_text("mine")
    command = "build", tmp_path / "out", "--lang", "id", "--labelled", SAMPLE / "test.conllu"
    assert "not an earlier output of `build`" in run(*command, code=1)
    assert (tmp_path / "out-report.html").read_text() == "mine"
    run(*command, "--method", "tnt", "--overwrite")
    assert "We cannot tell how good" in (tmp_path / "out-report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("accuracy", "warnings", "pairs", "grade", "step"),
    [
        (0.93, [], 5000, "most uses", "package"),
        (0.93, ["odd"], 5000, "most uses", "warnings"),
        (0.91, [], 5000, "searching", "review"),  # its interval reaches below 90%
        (0.85, ["odd"], 500, "searching", "review"),
        (0.70, ["odd"], 5000, "rough", "warnings"),
        (0.70, [], 5000, "rough", "review"),
        (0.50, [], 500, "too weak", "review"),
        (0.50, [], 50, "too weak", "fetch --list id"),
    ],
)
def test_the_verdict(accuracy, warnings, pairs, grade, step, built):
    scores = replace(
        built.scores, accuracy_17=accuracy, interval=(accuracy - 0.02, accuracy + 0.02)
    )
    details = built.details | {"bitexts": [{"used": pairs}]}
    verdict = verdict_of(replace(built, scores=scores, warnings=warnings, details=details))
    assert grade in verdict.headline and f"{100 * accuracy:.0f} words in 100" in verdict.headline
    assert step in verdict.next_step + verdict.command


@pytest.mark.parametrize(
    ("kinds", "pairs", "labelled", "expected"),
    [
        (["bitexts"], 8000, 0, ["`review`", "--glossed", "--monolingual", "--dictionary"]),
        (["bitexts", "monolingual", "dictionaries"], 8000, 50, ["--glossed", "Free translations"]),
        (["bitexts", "glossed"], 300, 0, ["`review`", "--dictionary", "Testament"]),
        (["bitexts", "glossed", "dictionaries"], 30, 0, ["Testament", "`review`"]),
    ],
)
def test_it_advises_only_what_the_build_lacks(kinds, pairs, labelled, expected):
    details = {"kinds": kinds, "bitexts": [{"used": pairs}], "labelled_sentences": labelled}
    assert all(x in text for x, text in zip(expected, helpful_additions(details), strict=True))


def test_the_advice_is_in_the_report(built):
    assert "<code>--glossed</code>" in built.report.read_text("utf-8").split('id="additions"')[1]


def test_a_good_score_does_not_outweigh_a_warning_that_the_tagger_is_poor(built):
    scores = replace(built.scores, accuracy_17=0.97, interval=(0.95, 0.98))
    details = built.details | {"probably_poor": True}
    verdict = verdict_of(replace(built, scores=scores, warnings=["odd"], details=details))
    assert verdict.headline.startswith("Do not rely") and not verdict.command


@pytest.mark.slow
def test_it_opens_with_the_verdict_and_agrees_with_itself(built, open_page):
    page = open_page(built.report)
    assert page.inner_text("h1 + div").startswith("This tagger is ")
    assert "estimate" not in page.inner_text("body")  # there is a measurement
    rows = page.locator("table:has-text('Could also be') tr:has(td)").all_inner_texts()
    assert rows
    for row in rows:
        _, _, given, others = row.split("\t")
        assert others and given not in others.split(", ")
    explained = page.locator("#tags + div td.tag").all_inner_texts()
    assert set() < set(page.locator("abbr").all_inner_texts()) <= set(explained) == set(UD_TAGS)


@pytest.mark.slow
def test_a_browser_lays_hebrew_out_from_the_right(hostile, open_page):
    page = open_page(hostile.report, is_phone=True)
    first, second = (page.locator(".token").nth(n).bounding_box()["x"] for n in (0, 1))
    assert first > second
    assert page.evaluate("[document.images.length, document.body.scrollWidth <= 360]") == [0, True]
