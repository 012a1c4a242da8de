"""The review page, in real Chromium. The speaker's answers here are made up by the tests."""

import json
import re
import shlex

import pytest
import spacy
from support import SAMPLE, run

import spacy_xpos
from spacy_xpos.formats.answers import read_corrections
from spacy_xpos.formats.files import File
from spacy_xpos.formats.tagged import read_gold
from spacy_xpos.text.tags import tag_bits


def questions_on(path):
    return json.loads(re.search(r'id="data">(.*?)</script>', path.read_text("utf-8"))[1])


def save(page, folder, *kinds):
    page.click("[data-view=save]")
    paths = []
    for kind in kinds:
        with page.expect_download() as download:
            page.click(f"[data-file={kind}]")
        paths.append(folder / download.value.suggested_filename)
        download.value.save_as(paths[-1])
    return paths


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


@pytest.fixture(scope="module")
def hebrew_page(hostile, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "page.html"
    spacy_xpos.review(hostile.out, hostile.out, path, words=3, sentences=4)
    return path


def test_a_whole_round_by_keyboard_with_no_manifest(open_page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = "--source", SAMPLE / "en.txt", "--target", SAMPLE / "id.txt"
    assert 'review "tagger" "tagger-review.html"' in run("build", "tagger", "--lang", "id", *files)
    advice = run("review", "tagger", "one.html", "--words", 4, "--sentences", 12).splitlines()[-1]
    asked = questions_on(tmp_path / "one.html")
    words = [question["word"] for question in asked["words"]]

    page = open_page(tmp_path / "one.html")
    press(page, "Enter", "e", "Enter", "x", "Enter", "y", "Shift+U", "Enter")
    page.close()
    page = open_page(tmp_path / "one.html")
    assert page.inner_text("#word") == words[3] and page.inner_text("#words-done") == "3 of 4"
    press(page, "0", "g")
    assert page.is_visible("#guide")
    press(page, "g", "Enter", "ArrowRight", "e", "ArrowLeft", "0")
    page.reload()  # in the middle of a sentence
    assert page.locator(".token b").all_inner_texts()[:2] == ["?", "INTJ"]
    press(page, *["Enter"] * 11)  # the last sentence is left undone
    _, labelled, gold = save(page, tmp_path, "corrections", "labelled", "gold")
    first = read_gold(File(labelled)).sentences[0]
    assert first.words == asked["sentences"][0]["words"] and first.tags[:2] == [None, "INTJ"]
    assert [len(read_gold(File(path)).sentences) for path in (labelled, gold)] == [8, 3]

    output = run(*shlex.split(advice)[3:])
    assert "3 set aside as gold" in output and re.search(r"expect \d+\.\d% to \d+\.\d%", output)
    nlp = spacy.load("one-tagger")
    tags = [nlp(f"Saya {word} buku.")[1].pos_ for word in words[:3]]
    assert tags[:2] == ["INTJ", "X"] and tags[2] in ("SYM", "NUM")

    # A second round asks nothing again, and its gold is added to the first one's.
    run("review", "one-tagger", "two.html", "--words", 4, "--sentences", 4)
    again = questions_on(tmp_path / "two.html")
    assert not {question["word"] for question in again["words"]} & set(words)
    done = [sentence["words"] for sentence in asked["sentences"][:11]]
    assert not any(sentence["words"] in done for sentence in again["sentences"])
    page = open_page(tmp_path / "two.html")
    page.click("[data-view=sentences]")
    press(page, *["Enter"] * 4)
    assert len(read_gold(File(*save(page, tmp_path, "gold"))).sentences) == 4


def test_touch_on_a_phone_from_the_right_with_markup_as_text(hebrew_page, open_page, tmp_path):
    page = open_page(hebrew_page, is_phone=True)
    page.tap("#begin")
    word = page.inner_text("#word")
    assert page.locator("mark").first.inner_text() == word and "<img" in page.inner_text("main")
    for tag in ("NOUN", "VERB", "ADJ", "VERB"):
        page.tap(f"[data-tag={tag}]")
    page.tap("[data-view=sentences]")
    tokens = page.locator(".token")
    assert tokens.nth(0).bounding_box()["x"] > tokens.nth(1).bounding_box()["x"]
    press(page, "ArrowLeft")
    assert tokens.nth(1).get_attribute("aria-current") == "true"
    tokens.last.tap()
    page.tap("[data-tag=SYM]")
    for button in page.locator("footer button").all():
        box = button.bounding_box()
        assert min(box["width"], box["height"]) >= 44 and box["y"] + box["height"] <= 640
    assert page.evaluate("[document.images.length, document.body.scrollWidth <= 360]") == [0, True]
    page.tap("#accept")

    answers, labelled = save(page, tmp_path, "corrections", "labelled")
    assert page.is_disabled("[data-file=gold]")
    assert read_corrections(File(answers)).entries == {word: tag_bits(["NOUN", "ADJ"])}
    [sentence] = read_gold(File(labelled)).sentences
    assert sentence.words[-1].startswith("</script><img") and sentence.tags[-1] == "SYM"


def test_two_tabs_add_up_and_a_copy_takes_the_work_elsewhere(hebrew_page, open_page, tmp_path):
    first, second = open_page(hebrew_page), open_page(hebrew_page)
    press(first, "Enter", "n")
    press(second, "Enter", "ArrowRight", "v")
    [copy] = save(first, tmp_path, "page")
    assert open_page(hebrew_page, device="second").inner_text("#words-done") == "0 of 3"
    assert open_page(copy, device="third").inner_text("#words-done") == "2 of 3"


def test_a_browser_with_no_storage_says_so_and_still_saves(hebrew_page, open_page, tmp_path):
    refusal = "Object.defineProperty(window, 'localStorage', {get() { throw new Error() }})"
    page = open_page(hebrew_page, script=refusal)
    assert page.is_visible("#not-kept")
    press(page, "Enter", "n")
    assert len(read_corrections(File(*save(page, tmp_path, "corrections"))).entries) == 1


def test_a_page_is_never_overwritten(hostile, hebrew_page):
    before = hebrew_page.read_bytes()
    assert "another name" in run("review", hostile.out, hebrew_page, code=1)
    assert hebrew_page.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.csv", "--sentences", 5], "a sheet has no sentences"),
        (["a.html", "--sentences", -1], "cannot have -1 sentences"),
        (["a.html", "--gold-share", 25], "from 0 to 1"),
        (["a.pdf"], ".html for a page"),
    ],
)
def test_bad_requests(arguments, message, hostile, tmp_path):
    assert message in run("review", hostile.out, tmp_path / arguments[0], *arguments[1:], code=1)
