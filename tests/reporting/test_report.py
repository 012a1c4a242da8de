"""The HTML report: what it shows, and that it is safe with any text in any script."""

import re
import shutil
import subprocess
import zipfile

import pytest
from support import ENGLISH, INDONESIAN, lines

import spacy_xpos

HEBREW = str.maketrans("abcdefghijklmnopqrstuvwxyz", "אבגדהוזחטיכלמנסעפצקרשתךםןף")
MARKUP = "<img/src=x/onerror=alert(1)>"
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """The sample in Hebrew letters, with markup in every sentence of both sides."""
    folder = tmp_path_factory.mktemp("report")
    sides = ENGLISH[:200], [text.lower().translate(HEBREW) for text in INDONESIAN[:200]]
    for name, side in zip(("a&b.txt", "b.txt"), sides, strict=True):
        (folder / name).write_text(lines(f"{text} {MARKUP}" for text in side), "utf-8")
    files = {"source": folder / "a&b.txt", "target": folder / "b.txt"}
    return spacy_xpos.build_from_files(folder / "out", lang="und", tokenized=True, **files)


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


def test_users_text_is_escaped(hostile):
    page = hostile.report.read_text("utf-8")
    assert "<img" not in page and "&lt;img" in page and "a&amp;b.txt" in page


def test_the_report_is_not_packaged(built, tmp_path):
    names = zipfile.ZipFile(spacy_xpos.package(built.out, tmp_path)).namelist()
    assert built.report.is_file() and not any(name.endswith(".html") for name in names)


@pytest.mark.skipif(not BROWSER, reason="no browser is installed")
def test_a_browser_lays_hebrew_out_from_the_right(hostile, tmp_path):
    probe = """<script>
    const lefts = [...document.querySelector('.sentence').children].map(t => t.offsetLeft);
    const fits = document.body.scrollWidth <= innerWidth;
    document.title = [lefts[0] > lefts[1], document.images.length, fits];
    </script>"""
    page = re.sub("<meta http-equiv.*", "", hostile.report.read_text("utf-8"))
    (tmp_path / "a.html").write_text(page + probe, "utf-8")
    options = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    command = [BROWSER, *options, f"--user-data-dir={tmp_path}", (tmp_path / "a.html").as_uri()]
    assert (
        b"<title>true,0,true</title>"
        in subprocess.run(command, capture_output=True, timeout=60).stdout
    )
