"""The review page, in real Chromium. The speaker's answers here are made up by the tests."""

import json
import re
import shlex
import shutil

import pytest
import spacy
from page_driving import lit, press, save, saved_words, tap
from support import RELEASE_2, model_bytes, run, small_job

import spacy_xpos
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.manifest import Manifest
from spacy_xpos.formats.review.answers import read_corrections
from spacy_xpos.formats.review.saved_page import read_saved_page
from spacy_xpos.formats.review.speakers import Speakers
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.text.annotations import Form
from spacy_xpos.text.tags import tag_bits

pytestmark = pytest.mark.slow


def questions_on(path):
    return json.loads(re.search(r'id="data">(.*?)</script>', path.read_text("utf-8"))[1])


@pytest.fixture(scope="module")
def hebrew_page(hostile, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "page.html"
    spacy_xpos.review(hostile.out, hostile.out, path, words=3, sentences=4)
    return path


def test_a_whole_round_by_keyboard_with_no_manifest(open_page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small_job(tmp_path, pairs=150)
    files = "--source", "en.txt", "--target", "id.txt"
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
    press(page, *["ArrowRight"] * 2, "j", "n", *["Enter"] * 11)  # the last sentence is left undone
    answers, labelled, gold, _ = save(page, tmp_path, "corrections", "labelled", "gold", "page")
    first = read_gold(File(labelled)).sentences[0]
    shown = asked["sentences"][0]
    joined = shown["words"][2] + " " * shown["spaces"][2] + shown["words"][3]
    assert first.words[2:] == [joined, *shown["words"][4:]] and first.tags[:2] == [None, "INTJ"]
    assert [len(read_gold(File(path)).sentences) for path in (labelled, gold)] == [8, 3]

    output = run(*shlex.split(advice)[3:])
    assert "3 set aside as gold" in output and "too few sentences to tell" in output
    nlp = spacy.load("one-tagger")
    assert len(nlp(joined)) == 1
    three_files = {"corrections": [answers], "labelled": [labelled], "gold": gold}
    assert model_bytes(spacy_xpos.build("tagger", "same", **three_files).out) == model_bytes(
        tmp_path / "one-tagger"
    )
    tags = [nlp(f"Saya {word} buku.")[1].pos_ for word in words[:3]]
    assert tags[:2] == ["INTJ", "X"] and tags[2] in ("SYM", "NUM")

    # A second round asks nothing again, and its gold is added to the first one's.
    run("review", "one-tagger", "two.html", "--words", 4, "--sentences", 4)
    again = questions_on(tmp_path / "two.html")
    assert len(again["words"]) == len(again["sentences"]) == 4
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
    tap(page, "[data-tag=VERB]", "[data-tag=NOUN]", "#add", "[data-tag=ADJ]")
    page.tap("[data-view=sentences]")
    tokens = page.locator(".token")
    assert tokens.nth(0).bounding_box()["x"] > tokens.nth(1).bounding_box()["x"]
    press(page, "ArrowLeft")
    assert tokens.nth(1).get_attribute("aria-current") == "true"
    tokens.last.tap()
    page.tap("[data-tag=SYM]")
    buttons = page.locator("footer button:visible").all()
    assert len(buttons) > 17  # the tags, and more
    for button in buttons:
        box = button.bounding_box()
        assert min(box["width"], box["height"]) >= 44 and box["y"] + box["height"] <= 640
    assert page.evaluate("[document.images.length, document.body.scrollWidth <= 360]") == [0, True]
    tap(page, "#accept")

    answers, labelled, copy = save(page, tmp_path, "corrections", "labelled", "page")
    assert read_saved_page(File(copy)).sentences[0][0].words[-1].startswith("</script><img")
    assert page.is_disabled("[data-file=gold]")
    assert read_corrections(File(answers)).entries == {word: tag_bits(["NOUN", "ADJ"])}
    [sentence] = read_gold(File(labelled)).sentences
    assert sentence.words[-1].startswith("</script><img") and sentence.tags[-1] == "SYM"


def test_two_tabs_show_and_save_the_same_work(write_page, open_page, tmp_path):
    path = write_page()
    first, second, idle = open_page(path), open_page(path), open_page(path)
    press(second, "Enter")
    idle.click("[data-view=save]")
    press(first, "Enter", "a")
    second.wait_for_selector("[data-tag=ADJ][aria-pressed=true]")
    press(second, "Enter", "v")
    idle.wait_for_selector("#words-done:text('2 of 3')")
    assert saved_words(idle, tmp_path) == {"bisa": ("ADJ",), "di": ("VERB",)}


def test_a_tab_that_has_missed_a_change_shows_it_and_does_not_undo_it(write_page, open_page):
    deaf = "addEventListener = () => {}"
    first, second = open_page(path := write_page()), open_page(path, script=deaf)
    press(second, "Enter")
    press(first, "Enter", "a")
    second.wait_for_function("() => JSON.stringify(localStorage).includes('ADJ')")
    assert lit(second) == ["NOUN", "VERB"]
    press(second, "Enter")
    assert lit(second) == ["ADJ"] and second.inner_text("#word") == "bisa"


def test_each_copy_keeps_its_own_work(write_page, open_page, tmp_path):
    path = write_page()
    for name, keys in (("ana", ["a"]), ("budi", ["ArrowRight", "v"])):
        press(page := open_page(path, device=name), "Enter", *keys)
        save(page, tmp_path, "page")[0].rename(tmp_path / f"{name}.html")
    ana, budi, blank = (open_page(tmp_path / f"{name}.html") for name in ("ana", "budi", "page"))
    assert blank.inner_text("#words-done") == "0 of 3" and not blank.inner_text("#elsewhere")
    assert saved_words(ana, tmp_path) == {"bisa": ("ADJ",)}
    assert saved_words(budi, tmp_path) == {"di": ("VERB",)}
    # Nor do they meet if the second arrives under the name of the first.
    shutil.copy(tmp_path / "budi.html", tmp_path / "ana.html")
    assert saved_words(open_page(tmp_path / "ana.html"), tmp_path) == {"di": ("VERB",)}


def test_the_work_on_a_file_that_has_moved_is_offered_but_not_taken(
    write_page, open_page, tmp_path
):
    press(open_page(path := write_page()), "Enter", "a", "Enter")
    page = open_page(path.rename(tmp_path / "moved.html"))
    assert page.inner_text("#words-done") == "0 of 3" and "page.html" in page.inner_text(
        "#elsewhere"
    )
    page.click("[data-do=adopt]")
    assert page.inner_text("#words-done") == "1 of 3" and page.inner_text("#word") == "di"


def test_a_tap_replaces_the_lit_tag_and_a_second_is_asked_for(write_page, open_page, tmp_path):
    page = open_page(write_page(), is_phone=True)
    tap(page, "#begin", "[data-tag=NOUN].removable")
    assert lit(page) == ["VERB"]
    tap(page, "#accept", "[data-tag=NOUN]", "[data-tag=VERB]", "[data-tag=VERB]")
    assert lit(page) == ["VERB"]
    tap(page, "#accept", "#add", "[data-tag=PRON]")
    wanted = {"bisa": ("VERB",), "di": ("VERB",), "itu": ("DET", "PRON")}
    assert saved_words(page, tmp_path) == wanted


def test_a_double_tap_accepts_one_item_and_that_can_be_undone(write_page, open_page):
    page = open_page(write_page(), is_phone=True)
    tap(page, "#begin")
    page.dblclick("#accept", delay=30)
    assert page.inner_text("#words-done") == "1 of 3" and page.inner_text("#word") == "di"
    page.go_back()
    tap(page, "#undo")
    assert page.inner_text("#words-done") == "0 of 3" and page.inner_text("#word") == "bisa"
    page.go_back()
    assert page.is_visible("#start")


def test_saving_names_what_is_not_accepted_and_leads_back_to_it(write_page, open_page):
    page = open_page(write_page(), is_phone=True)
    tap(page, "#begin", "#skip", "#accept", "[data-view=sentences]", "#skip", "[data-tag=ADJ]")
    tap(page, "[data-view=save]")
    assert "1 sentence that you corrected" in page.inner_text("#reminders .warning")
    assert "1 word skipped" in page.inner_text("#reminders")
    tap(page, "#reminders .warning button")
    assert page.locator(".token b").all_inner_texts() == ["ADJ", "NOUN", "NOUN"]
    tap(page, "[data-view=words]", "#place", "#items .skipped >> nth=0")
    assert page.inner_text("#word") == "bisa"


def test_undo_takes_back_one_change_at_a_time_and_skipping_changes_nothing(write_page, open_page):
    page = open_page(write_page(), is_phone=True)
    tap(page, "[data-view=sentences]", "[data-tag=ADJ]", "#join", "#accept", "#back")
    tap(page, "#skip", "#back")
    states = []
    for _ in range(3):
        tap(page, "#undo")
        states.append(
            [page.inner_text("#sentences-done"), *page.locator(".token b").all_inner_texts()]
        )
    assert states == [["0 of 3", "?"], ["0 of 3", "ADJ", "NOUN"], ["0 of 3", "NOUN", "NOUN"]]
    assert page.is_disabled("#undo")


def test_a_word_is_split_and_two_are_joined(write_page, open_page, tmp_path):
    page = open_page(write_page(), is_phone=True)
    tap(page, "[data-view=sentences]", ".token >> nth=1", "#split", "text=buku | nya")
    tap(page, "[data-tag=NOUN]", ".token >> nth=2", "[data-tag=PRON]", "#accept")
    tap(page, ".token >> nth=1", "#join", "[data-tag=PROPN]", "#accept")
    tap(page, "#join", "#split", "text=Dia | makan")  # which changes nothing in the end
    saved = read_saved_page(File(*save(page, tmp_path, "page")))
    assert [(each.tags, each.exceptions()) for each, _ in saved.sentences] == [
        (("NOUN", "NOUN", "PRON"), {"bukunya": ["buku", "nya"]}),
        (("NOUN", "PROPN"), {"Jawa Barat": ["Jawa Barat"]}),
    ]
    assert not saved.unaccepted


@pytest.mark.parametrize(("width", "height"), [(390, 720), (320, 500), (568, 260)])
def test_no_sentence_is_accepted_before_its_end_is_seen(write_page, open_page, width, height):
    size = {"width": width, "height": height}
    page = open_page(write_page("mempertanggungjawabkan " * 14), is_phone=True, viewport=size)
    tap(page, "[data-view=sentences]")

    def is_in_view(token):
        box, frame = token.bounding_box(), page.locator("main").bounding_box()
        return frame["y"] <= box["y"] <= frame["y"] + frame["height"] - box["height"] + 1

    assert is_in_view(page.locator(".token").first) and not is_in_view(page.locator(".token").last)
    for _ in range(20):
        if page.is_visible("#accept"):
            break
        tap(page, "#more")
    assert is_in_view(page.locator(".token").last) and page.is_visible("#accept")
    assert page.locator("#accept").bounding_box()["y"] + 44 <= height
    tap(page, "[data-tag=NUM]")  # for the first word, which is no longer in view
    assert is_in_view(page.locator(".token").first) and not page.locator(".changed").count()
    sizes = "nodes => nodes.map(node => parseFloat(getComputedStyle(node).fontSize))"
    assert min(page.locator("#palette small, .token b").evaluate_all(sizes)) >= 11


def test_a_latin_phrase_in_an_arabic_sentence_reads_forwards(write_page, open_page):
    page = open_page(write_page("ذهب إلى New York 7 مع صديقه الجديد", lang="ar"))
    page.click("[data-view=sentences]")
    places = {
        x.locator(".form").inner_text(): x.bounding_box()["x"] for x in page.locator(".token").all()
    }
    assert sorted(places, key=places.get) == [
        "الجديد",
        "صديقه",
        "مع",
        "New",
        "York",
        "7",
        "إلى",
        "ذهب",
    ]


def test_both_pages_have_a_dark_theme(hostile, write_page, open_page):
    for path in (write_page(), hostile.report):
        style = open_page(path, color_scheme="dark").evaluate(
            "({...getComputedStyle(document.body)})"
        )
        paper, ink = (int(re.search(r"\d+", style[x])[0]) for x in ("backgroundColor", "color"))
        assert paper < 60 and ink > 200


def test_the_page_of_the_last_release_still_opens_with_its_work(open_page):
    [(key, value)] = json.loads((RELEASE_2 / "expected.json").read_bytes())["browser"].items()
    script = f"localStorage.setItem({json.dumps(key)}, {json.dumps(value)})"
    kept = open_page(RELEASE_2 / "job" / "page.html", script=script)
    copy = open_page(RELEASE_2 / "job" / "page-with-my-work.html", device="second")
    assert kept.inner_text("#sentences-done") == copy.inner_text("#sentences-done") == "6 of 8"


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


def test_a_lemma_is_corrected_without_accepting_the_tag(hebrew_page, open_page, tmp_path):
    page = open_page(hebrew_page, is_phone=True)
    page.tap("#begin")
    word, guess = page.inner_text("#word"), questions_on(hebrew_page)["words"][0]["lemma"]
    tap(page, "#lemma")
    assert page.input_value("#new-lemma") == guess
    page.fill("#new-lemma", "")
    page.keyboard.type("wrong\n")
    press(page, "z")
    assert "wrong" not in page.inner_text("#lemma")
    tap(page, "#lemma")
    page.fill("#new-lemma", "")
    page.keyboard.type("-gz<b>\n")  # none of these keys may act as it otherwise does
    assert "-gz<b>" in page.inner_text("#lemma") and page.inner_text("#words-done") == "0 of 3"
    sheet, copy = save(page, tmp_path, "corrections", "page")
    answers = read_corrections(File(sheet))
    assert answers.forms == [Form(word, lemma="-gz<b>")] and not answers.entries
    assert Speakers(Manifest("und", corrections=(File(copy),))).answers.forms == answers.forms
