"""The review page in other languages, in real Chromium. The tests make up the answers."""

import re
import shlex

import pytest
import spacy
from page_driving import press, save, saved_words, tap
from support import model_bytes, run, small_job

import spacy_xpos
from spacy_xpos.formats.review.page_languages import english, find_page_language
from spacy_xpos.formats.review.sheets import Question
from spacy_xpos.reporting.review.page import build_page
from spacy_xpos.reporting.review.sentences import PageSentence

pytestmark = pytest.mark.slow

# All that a person or a screen reader may meet, shown or not, except the names of the languages.
ALL_TEXTS = """() => {
  const page = document.documentElement.cloneNode(true);
  page.querySelectorAll("script, style, noscript, #languages button").forEach((x) => x.remove());
  const labels = [...page.querySelectorAll("*")].map((x) => `${x.title} ${x.ariaLabel || ""}`);
  return [page.textContent, ...labels].join(" ");
}"""


def switch(page, name):
    page.locator("#languages button", has_text=name).press("Enter")


def test_a_round_in_french_gives_the_english_rounds_tagger(open_page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    spacy_xpos.build(small_job(tmp_path), "tagger")
    for code in ("en", "fr"):
        options = "--words", 3, "--sentences", 4, "--page-language", code
        advice = run("review", "tagger", f"{code}.html", *options).splitlines()[-1]
        page = open_page(tmp_path / f"{code}.html")
        press(page, "Enter")
        word = page.inner_text("#word")
        press(page, "e", "Enter", "x", "Enter", "Enter", "v", *["Enter"] * 4)
        copy, *files = save(page, tmp_path, "page", "corrections", "labelled", "gold")
        run(*shlex.split(advice)[3:])
    assert page.title() == "Mots et phrases\xa0: indonésien (id)"
    assert page.inner_text("#accepted") == "Vous avez validé 3 mots et 4 phrases."
    assert copy.name == "fr-avec-mon-travail.html"
    assert spacy.load("fr-tagger")(word)[0].pos_ == "INTJ"
    spacy_xpos.build("tagger", "three", corrections=files[:1], labelled=files[1:2], gold=files[2])
    assert len({model_bytes(tmp_path / x) for x in ("en-tagger", "fr-tagger", "three")}) == 1
    assert copy.name in run("build", "tagger", "none", "--corrections", "fr.html", code=1)


def test_switching_keeps_the_work_and_is_remembered(write_page, open_page, tmp_path):
    page, idle = open_page(path := write_page()), open_page(path)
    press(page, "Enter", "a", "Enter", "Enter", "Enter", "v", "g")
    switch(page, "Español")
    press(page, "g")
    assert page.locator(".token b").all_inner_texts() == ["VERB", "NOUN"]
    assert page.inner_text("#accept") == "Todo está bien" and page.is_enabled("#undo")
    idle.wait_for_selector("html[lang=es]")
    page.reload()
    assert page.inner_text("#words-done") == "3 de 3"
    assert saved_words(page, tmp_path) == {"bisa": ("ADJ",), "di": ("ADP",), "itu": ("DET",)}
    copy = open_page(tmp_path / "page-with-my-work.html", device="second")
    assert copy.inner_text("#words-done") == "3 de 3"


def test_a_page_that_is_written_again_in_another_language_has_its_work(write_page, open_page):
    press(open_page(write_page()), "Enter", "a")
    assert open_page(write_page(page_language="pt")).inner_text("#words-done") == "1 de 3"


def test_no_english_is_left_on_a_russian_page(open_page, tmp_path):
    questions = [Question(word, "NOUN VERB", 1, []) for word in ("ня", "то", "хар")]
    sentences = [PageSentence(["ня", "то"], [True] * 2, ["X"] * 2, "", False)] * 3
    (folder := tmp_path / "папка").mkdir()
    path = folder / "раунд.html"
    html = build_page(path, "sah", questions, sentences, "", find_page_language("ru"))
    path.write_text(html, "utf-8")
    page, seen = open_page(path), []
    keys = "Enter ArrowRight 0 l Escape Enter n Enter 0 k Escape g g Enter ArrowRight v"
    for key in keys.split():
        press(page, key)
        seen.append(page.evaluate(ALL_TEXTS))
    page.click("[data-view=save]")
    seen.append(page.evaluate(ALL_TEXTS))
    moved = open_page(path := path.rename(folder / "копия.html"))
    assert "5 вопросов" in moved.inner_text("#elsewhere")
    seen.append(moved.evaluate(ALL_TEXTS))
    latin = set(re.findall("[A-Z]?[a-z]+", " ".join(seen)))
    assert latin == {"sah", "html", "csv", "conllu", "Shift", "Enter"}
    assert page.get_attribute("html", "lang") == "ru" and "моделью" in seen[0]

    preview = open_page(path, device="preview", java_script_enabled=False)
    shown = f"{preview.title()} {preview.inner_text('body')}"
    assert set(re.findall("[A-Za-z]+", shown)) == {"sah", "JavaScript"}


def test_the_script_asks_only_for_texts_that_exist_and_uses_them_all(write_page):
    source = re.sub('id="texts">.*', "", write_page().read_text("utf-8"))
    asked = set(re.findall(r'(?:say\(|piecesOf\(|data-(?:text|tip|label)=)"([\w.]+)"', source))
    assert len(asked) > 50 and asked <= set(english().texts)
    composed = r"(sheet|file|language|[A-Z]+)\.|.*\.one$|save\.(skipped_)?(words|sentences)$"
    unused = {x for x in english().texts if f'"{x}"' not in source and not re.match(composed, x)}
    assert unused == {"no_script"}  # which no script can show


@pytest.mark.parametrize(
    ("code", "counted"),
    [
        ("ru", "0 слов|1 слово|2 слова|5 слов|11 слов|21 слово|22 слова"),
        ("fr", "0 mot|1 mot|2 mots"),
        ("pt", "0 palavras|1 palavra|2 palavras"),
        ("id", "1 kata|2 kata"),
    ],
)
def test_plurals(code, counted, write_page, open_page):
    page = open_page(write_page(page_language=code))
    for text in counted.split("|"):
        count = int(text.split()[0])
        assert page.evaluate("(count) => say('save.words', { count })", count) == text


def test_a_communitys_texts_stay_text_and_english_fills_the_gaps(
    write, write_page, open_page, tmp_path
):
    markup = '</script></title>"><img src=x onerror=alert(1)>'
    texts = {
        key: " ".join([markup, *re.findall(r"\{\w+\}", text)])
        for key, text in english().texts.items()
        if not key.startswith(("sheet.", "file.", "language.code", "skip", "save.words"))
    }
    own = "language.code = wo\n" + "".join(f"{key} = {text}\n" for key, text in texts.items())
    page = open_page(write_page(page_language=write("own.txt", own).path))
    assert page.title().startswith(markup) and page.get_attribute("html", "lang") == "wo"
    press(page, "Enter", "a")
    assert page.inner_text("#back") == markup
    assert (page.inner_text("#skip"), page.get_attribute("#skip", "lang")) == ("Skip", "en")
    assert saved_words(page, tmp_path) == {"bisa": ("ADJ",)}
    copy = open_page(tmp_path / "page-with-my-work.html", device="second")
    copy.locator("[data-view=save]").press("Enter")
    assert f"{markup} 1 word {markup} 0" == copy.inner_text("#accepted")
    assert [x.locator("img").count() for x in (page, copy)] == [0, 0]


def test_texts_in_arabic_letters_lay_the_page_out_from_the_right(write, write_page, open_page):
    own = "language.code = ar\nlanguage.name = العربية\nprogress = {number} من {total}\n"
    page = open_page(write_page(page_language=write("own.txt", own).path))
    assert page.get_attribute("html", "dir") == "rtl"
    switch(page, "English")
    assert page.get_attribute("html", "dir") == "ltr"


@pytest.mark.parametrize("code", ["en", "es", "fr", "id", "pt", "ru"])
def test_the_labels_fit_a_phone(code, open_page, tmp_path):
    sentences = [PageSentence(["ini"], [True], ["X"], "", False)] * 60
    questions = [Question("ini", "X", 1, [])] * 100
    path = tmp_path / "page.html"
    html = build_page(path, "id", questions, sentences, "", find_page_language(code))
    path.write_text(html, "utf-8")
    page = open_page(path, is_phone=True)
    tap(page, "#begin")
    cut_off = """(nodes) => nodes
      .filter((x) => x.scrollWidth > x.clientWidth || x.scrollHeight > x.clientHeight + 2)
      .map((x) => x.textContent)"""
    for key in "nmvhabpdiucstefyx0":
        press(page, key)
        assert page.locator("#meaning").evaluate_all(cut_off) == []
    page.set_viewport_size({"width": 320, "height": 500})
    press(page, *["Enter"] * 20)
    for view in ("words", "sentences"):
        tap(page, f"[data-view={view}]")
        assert page.locator("button:visible").evaluate_all(cut_off) == []
        heights = [page.locator(x).bounding_box()["height"] for x in ("nav", "#tools", "#moves")]
        assert max(heights) < 50  # one row each
