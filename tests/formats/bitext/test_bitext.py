"""Every format of a bitext gives the same pairs, and an unclear or broken file is refused."""

import csv
import io
import json
import zipfile
from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sample_files import workbook
from support import ENGLISH, INDONESIAN, PAIRS, lines

from spacy_xpos import XposError
from spacy_xpos.formats.bitext import read_bitext, read_monolingual
from spacy_xpos.formats.io.files import File

SOME = [*PAIRS[:30], ('"Yes," he said; "go."', '"Ya," katanya; "pergi."')]


def read(*files, lang="id"):
    bitext = read_bitext(files, "en", lang)
    return [
        pair for pair in zip(bitext.source.texts, bitext.target.texts, strict=True) if all(pair)
    ]


def table(rows, **options):
    csv.writer(stream := io.StringIO(), **options).writerows(rows)
    return stream.getvalue()


def tmx(units):
    body = "".join(
        "<tu>"
        + "".join(f'<tuv xml:lang="{code}"><seg>{seg}</seg></tuv>' for code, seg in unit.items())
        + "</tu>\n"
        for unit in units
    )
    return f'<?xml version="1.0"?>\n<!DOCTYPE tmx SYSTEM "tmx14.dtd"><tmx><body>{body}</body></tmx>'


def json_lines(records):
    return lines(map(json.dumps, records))


SWAPPED = [pair[::-1] for pair in SOME]
NUMBERED = [(n, *pair) for n, pair in enumerate(SOME)]
FORMS = {
    "tsv": lines(map("\t".join, SOME)),
    "tsv from a spreadsheet": table(SOME, delimiter="\t"),
    "tsv with credits": lines(f"{a}\t{b}\tCC-BY #{len(a)}" for a, b in SOME),
    "bars": lines(map(" ||| ".join, SOME)),
    "bars without spaces": lines(map("|||".join, SOME)),
    "csv": table(SOME),
    "all quoted": table(SOME, quoting=csv.QUOTE_ALL),
    "semicolons": table(SOME, delimiter=";"),
    "declared separator": "sep=;\n" + table(SOME, delimiter=";"),
    "header": table([("source", "target"), *SOME]),
    "header with one known name": table([("English", "Bahasa"), *SOME]),
    "title and empty rows": table([("My texts", ""), ("", ""), ("en", "id"), *SOME, ("", "")]),
    "swapped, with a header": table([("Indonesian", "English"), *SWAPPED]),
    "swapped, with none": table(SWAPPED),
    "numbered": table(NUMBERED),
    "numbered under id": table([("id", "English", "Translation"), *NUMBERED]),
    "third language": table([("fr", "id", "en"), *((a[::-1], b, a) for a, b in SOME)]),
    "line breaks in cells": table((a.replace(" ", "\n", 1), b) for a, b in SOME),
    "xlsx": workbook([("Title",), (), ("No", "English", "Indonesian"), *NUMBERED]),
    "json": json_lines({"en": a, "ind": b} for a, b in SOME),
    "nested json": json_lines({"id": 1, "translation": {"id": b, "en": a}} for a, b in SOME),
    "json roles": json_lines({"id": "s1", "source": a, "target": b} for a, b in SOME),
    "tmx": tmx({"fr": "x", "ID-id": escape(b), "en-GB": escape(a)} for a, b in SOME),
    "moses escapes": lines("\t".join(pair).replace('"', "&quot;") for pair in SOME),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_pairs(write, form):
    assert read(write("no suffix", FORMS[form])) == SOME


cells = st.text("abc ,;\"'é", min_size=1).map(lambda text: " ".join(f"xq{text}".split()))


@given(st.lists(st.tuples(cells, cells), min_size=1), st.sampled_from(",;\t"))
def test_what_the_csv_module_writes_is_read_back(write, rows, delimiter):
    assert read(write("a.csv", table([("en", "id"), *rows], delimiter=delimiter))) == rows


@given(st.lists(st.tuples(cells, cells), min_size=1))
def test_tmx_and_json_are_read_back(write, rows):
    assert read(write("a", tmx({"en": escape(a), "id": escape(b)} for a, b in rows))) == rows
    assert read(write("b", json_lines({"en": a, "id": b} for a, b in rows))) == rows


def test_an_open_quotation_in_a_tsv_swallows_no_lines(write):
    rows = [('"Go', "Pergi"), ('home"', "pulang"), ("Yes", "Ya")]
    assert read(write("a.tsv", lines(map("\t".join, rows)))) == rows


def test_tmx_markup_is_dropped_and_its_text_kept(write):
    seg = '<bpt i="1">&lt;b></bpt>A <hi>big</hi><ept i="1">&lt;/b></ept> <ph>x<sub>y</sub></ph>dog'
    units = [{"en": seg, "pt-PT": "cão", "pt-BR": "cachorro"}, {"en": "alone"}]
    assert read(write("a.tmx", tmx(units)), lang="pt-BR") == [("A big dog", "cachorro")]


def test_two_files_in_one_archive(write):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("c.en-id.id", lines(INDONESIAN))
        archive.writestr("c.en-id.en", lines(ENGLISH))
        archive.writestr("c.en-id.ids", "1")
    assert read(write("opus.zip", stream.getvalue())) == PAIRS


def test_blank_lines_at_the_end_do_not_count(write):
    assert read(write("a", lines(ENGLISH) + "\n\n"), write("b", "\n".join(INDONESIAN))) == PAIRS


def test_unequal_files_name_both_counts_and_the_slip(write):
    files = write("a", lines(ENGLISH)), write("b", lines(INDONESIAN[:300] + INDONESIAN[301:]))
    with pytest.raises(XposError, match=r"a, line (29|30)\d: this has 600 lines.* has 599"):
        read(*files)


def test_swapped_files_are_refused(write):
    with pytest.raises(XposError, match="Swap them"):
        read(write("a", lines(INDONESIAN)), write("b", lines(ENGLISH)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lines(ENGLISH), "does not have two columns"),
        (table(PAIRS[:9]) + "Yes, sir,Ya\n", "line 10: this row has 3 cells"),
        (table(PAIRS[:9]) + '"Yes,Ya\n', "line 10: a quoted cell"),
        (table((a, b, b[::-1]) for a, b in SOME), "not clear which two"),
        (workbook(SOME)[:-30] + bytes(30), "damaged or cut short"),
        ('{"en": "a", "id": "b"}\n{"en": \n', "line 2: this is not valid JSON"),
        ('{"en": "a", "sw": "b"}\n', "line 1: there is no text under"),
        (tmx([{"en": "a", "sw": "b"}]), "no text in 'id'; its languages are en, sw"),
    ],
    ids=lambda value: value if len(value) < 45 else "",
)
def test_an_ambiguous_or_broken_file_names_the_cause(write, content, message):
    with pytest.raises(XposError, match=message):
        read(write("a", content))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "pairs"),
    [
        (["ebible/eng-engbsb.txt.gz", "formats/ces/Swahili-NT.xml.gz"], 7833),
        (["formats/usfm/web", "formats/usfm/vbl"], 132),
        (["tico19/all.en-sw.tmx.gz"], 3071),
        (["mafand/en-swa.jsonl.gz"], 3625),
    ],
)
def test_genuine_bitexts(data, files, pairs):
    bitext = read_bitext(tuple(File(data / name) for name in files), "en", "sw")
    assert len(bitext.target.texts) == pairs
    assert not any("\\" in text for text in bitext.source.texts[:132])


@pytest.mark.parametrize(
    "content",
    [
        "Saya PRON\nmakan VERB\n. PUNCT\n",
        "saya\tpron\nmakan\tverb\n",
        "Saya/PRON makan/VERB ./PUNCT\n",
        "Saya PRP\nmakan VB\n\nDia PRP\ntidur VB\n",
    ],
)
def test_tags_are_never_read_as_words(content, write):
    with pytest.raises(XposError, match="line 2: this has a tag beside each word"):
        read_monolingual(write("b", "\n" + content))


@pytest.mark.parametrize("content", ["Go .\nHi .\nRun !\n", "SELAMAT PAGI\nTERIMA KASIH\n", ""])
def test_short_sentences_are_not_taken_for_tags(content, write):
    assert read_monolingual(write("a", content))[1].texts == content.splitlines()
