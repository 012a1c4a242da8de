"""Doing what a speaker does on a review page that Playwright has opened."""

from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.review.saved_page import read_saved_page


def save(page, folder, *kinds):
    page.click("[data-view=save]")
    paths = []
    for kind in kinds:
        with page.expect_download() as download:
            page.locator(f"[data-file={kind}]").press("Enter")
        paths.append(folder / download.value.suggested_filename)
        download.value.save_as(paths[-1])
    return paths


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def tap(page, *selectors):
    """Tap as a person does who looks in between: no two of these make a double tap."""
    for selector in selectors:
        page.evaluate("lastTap.time = -Infinity")
        page.tap(selector)


def lit(page):
    return [x.get_attribute("data-tag") for x in page.locator("#palette [aria-pressed=true]").all()]


def saved_words(page, folder):
    return {
        word: tags for (word, tags), _ in read_saved_page(File(*save(page, folder, "page"))).words
    }
