import shutil

import pytest
from support import ENGLISH, INDONESIAN, lines

import spacy_xpos
from spacy_xpos.formats.review.page_languages import find_page_language
from spacy_xpos.formats.review.sheets import Question
from spacy_xpos.reporting.review.page import build_page
from spacy_xpos.reporting.review.sentences import PageSentence

HEBREW = str.maketrans("abcdefghijklmnopqrstuvwxyz", "אבגדהוזחטיכלמנסעפצקרשתךםןף")
MARKUP = "</script><img/src=x/onerror=alert(1)>"
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """The sample in Hebrew letters, with markup in every sentence of both sides."""
    folder = tmp_path_factory.mktemp("report")
    sides = ENGLISH[:200], [text.lower().translate(HEBREW) for text in INDONESIAN[:200]]
    for name, side in zip(("a&b.txt", "b.txt"), sides, strict=True):
        (folder / name).write_text(lines(f"{text} {MARKUP}" for text in side), "utf-8")
    files = {"source": folder / "a&b.txt", "target": folder / "b.txt"}
    return spacy_xpos.build_from_files(folder / "out", lang="und", tokenized=True, **files)


@pytest.fixture
def write_page(tmp_path):
    """Writes a page with three words and some sentences, whose tokens are parted by spaces."""

    def write_file(*texts, lang="id", page_language="en"):
        guesses = {"bisa": "NOUN VERB", "di": "ADP", "itu": "DET"}
        questions = [Question(word, guess, 1, []) for word, guess in guesses.items()]
        sentences = [
            PageSentence(words, [True] * len(words), ["NOUN"] * len(words), "", is_gold=False)
            for words in map(str.split, texts or ["Ini bukunya", "Ke Jawa Barat", "Dia makan"])
        ]
        path = tmp_path / "page.html"
        language = find_page_language(page_language)
        path.write_text(build_page(path, lang, questions, sentences, "", language), "utf-8")
        return path

    return write_file


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def open_page(browser):
    """Opens a file in a new tab, offline. Tabs of one `device` share their storage."""
    contexts, problems = {}, []

    def open_file(path, is_phone=False, device="first", script="", **options):
        if device not in contexts:
            options = (PHONE if is_phone else {}) | options
            contexts[device] = browser.new_context(offline=True, **options)
        page = contexts[device].new_page()
        page.set_default_timeout(20_000)
        page.on("pageerror", problems.append)
        page.on("console", lambda message: message.type == "error" and problems.append(message))
        page.on("request", lambda sent: sent.url.startswith("http") and problems.append(sent))
        if script:
            page.add_init_script(script)
        page.goto(path.as_uri())
        return page

    yield open_file
    for context in contexts.values():
        context.close()
    assert not problems
