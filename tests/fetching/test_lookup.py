from collections import Counter

import pytest
from support import run

from spacy_xpos import XposError
from spacy_xpos.fetching.choosing import has_right_letters
from spacy_xpos.fetching.lookup import all_varieties, find_variety
from spacy_xpos.formats.jobs.manifest import language_problem


@pytest.mark.parametrize(
    ("queries", "tag"),
    [
        (["Swahili", "swahili", "sw", "swa", "swh", "sw-KE"], "sw"),
        (["zh-TW", "zho_Hant", "cmn-Hant"], "zh-Hant"),
        (["Greek", "gre", "ell"], "el"),
        (["Yorùbá"], "yo"),
        (["Dari", "prs", "fa-AF"], "prs"),
        (["Portuguese", "pt-PT"], "pt"),
        (["pt_BR"], "pt-BR"),
        (["ga"], "ga"),
    ],
)
def test_codes_and_names(queries, tag):
    assert {find_variety(query).tag for query in queries} == {tag}


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("Chinese", "zh-Hans .*\n.*zh-Hant"),
        ("Kurdish", "ckb .*\n.*kmr"),
        ("gsw", "Bern\n.*Zurich"),
        ("Sotho", r"(?=.*\(nso\))(?=.*\(st\))"),
        ("Congo", r"Did you mean .*Kongo"),
        ("Zambia", r"Did you mean .*Bemba"),
        ("Deutsch", r"Did you mean German \(de\)"),
        ("Bahasa Indonesia", r"Did you mean Indonesian \(id\)"),
        ("русский", r"Did you mean Russian \(ru\)"),
        ("Swahli", r"Did you mean Swahili \(sw\)"),
        ("Ga", r"no public translation for Ga \(gaa\)"),
        ("sw-Arab", "in that script"),
        ("English", "nothing to fetch"),
        ("../x", "No language is known"),
    ],
)
def test_it_asks_or_explains(query, message):
    with pytest.raises(XposError, match=message):
        find_variety(query)


def test_every_listed_code_finds_its_variety_and_one_text_of_each_corpus():
    varieties = all_varieties()
    assert len(run("fetch", "--list").splitlines()) == len(varieties) + 2 > 1000
    for variety in varieties:
        assert find_variety(variety.tag) == variety and not language_problem(variety.tag)
        corpora = Counter(text.corpus for text in variety.texts() if not text.is_bible)
        assert variety.texts() and set(corpora.values()) <= {1}


def test_a_regions_own_text_replaces_the_general_one():
    files = [text.file for text in find_variety("pt-BR").texts()]
    assert "newstest2019-ref.por-BR.txt" in files and "por_Latn.dev" in files
    assert "newstest2019-ref.por.txt" not in files


def test_a_bibles_letters_are_judged_by_the_news_or_else_by_the_script():
    assert has_right_letters("Да\n<range>\n", "да нет", "")
    assert not has_right_letters("這個國家", "这个国家", "Hans")
    assert has_right_letters("Да", "", "Cyrl") and not has_right_letters("Da", "", "Cyrl")
