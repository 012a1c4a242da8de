"""The page that `count` writes, in a browser."""

from itertools import pairwise

import pytest
from field_files import TOOLBOX
from support import INDONESIAN, conllu, lines

import spacy_xpos
from spacy_xpos.reporting.frequencies.page import DOUBTFUL_BELOW

pytestmark = pytest.mark.slow
MARKUP = "<img\\src=x\\onerror=alert(1)><!--<script>"


@pytest.fixture
def page(nlp, write, tmp_path, open_page):
    write("c/a.txt", lines(INDONESIAN[:300])), write("c/b.sfm", TOOLBOX)
    write("c/c.txt", "ذهب الولد هناك")
    text = f"# speaker = </script>{MARKUP}\n" + conllu(f"zorblat/X {MARKUP}/X")
    spacy_xpos.count(nlp, write("c/&lt;.conllu", text).path.parent, tmp_path / "a.html")
    return open_page(tmp_path / "a.html")


def hits(page, query, field="any", tag=""):
    page.select_option("#field", field), page.select_option("#tag", tag), page.fill("#query", query)
    return int(page.inner_text("#line-status").split()[0].replace(",", ""))


def test_searches_find_what_the_pipeline_gave(page, nlp):
    docs = list(nlp.pipe([*INDONESIAN[:300], "Saya membaca buku.", "Dia tidur."]))
    tokens = [token for doc in docs for token in doc]
    assert hits(page, "TAHUN", "word") == sum(x.lower_ == "tahun" for x in tokens) > 1
    assert (
        hits(page, "me*kan", "word")
        == sum(x.lower_[:2] + x.lower_[2:][-3:] == "mekan" for x in tokens)
        > 1
    )
    assert hits(page, "air", "lemma", "NOUN") == sum(
        (x.lemma_, x.pos_) == ("air", "NOUN") for x in tokens
    )
    assert hits(page, "year", "gloss") >= hits(page, "tahun", "word")
    phrases = sum(x.lower_ == "di" and y.pos_ == "NOUN" for doc in docs for x, y in pairwise(doc))
    assert hits(page, "di NOUN") == phrases > 1
    assert hits(page, "", tag="VERB") >= sum(x.pos_ == "VERB" for x in tokens) > 100
    assert page.locator("#lines tr").count() == 50
    page.click("#more-lines")
    assert page.locator("#lines tr").count() == 100

    page.check("#only-doubtful")
    chances = nlp.get_pipe("xpos_tagger").tag_probabilities(docs)
    doubtful = [
        y
        for doc, own in zip(docs, chances, strict=True)
        for y, [x] in zip(doc, own, strict=True)
        if x < DOUBTFUL_BELOW
    ]
    assert hits(page, "", tag="ADJ") == sum(x.pos_ == "ADJ" for x in doubtful) > 1
    assert page.locator(".hit .doubtful").count() == page.locator("#lines tr").count()


def test_a_lemma_shows_its_lines_and_the_users_text_stays_text(page):
    hits(page, "buk*")
    page.click("#lemmas button :text-is('buku')")
    assert page.input_value("#query") == "buku"
    page.click("#lines button:has-text('b.1 0:01, Asha')")
    assert "I read a book." in page.inner_text(".whole")
    assert hits(page, "membaca buku.") == hits(page, "الولد") == 1
    before, after = (page.locator(x).bounding_box()["x"] for x in (".before", ".after"))
    assert before > after
    assert hits(page, "zorblat") == 1 and MARKUP in page.inner_text(".after")
    assert f"</script>{MARKUP}" in page.inner_text(".place") and not page.locator("img").count()
