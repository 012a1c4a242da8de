"""Packing, encodings, line endings and limits."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos import XposError
from spacy_xpos.formats.io import limits
from spacy_xpos.formats.io.text import Text, split_at_spaces, tidy
from spacy_xpos.formats.io.xml import elements


def read(file):
    return [line for _, line in Text(file).lines()]


def zipped(content, names=("text.txt", "README", "__MACOSX/._text.txt")):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_packing_is_told_by_content(write, pack):
    packed = pack("é\nb\n".encode())
    assert read(write("misnamed.txt", packed)) == ["é", "b"]
    with pytest.raises(XposError, match="damaged or cut short"):
        read(write("cut", packed[:-9]))


def test_an_archive_of_several_files_is_ambiguous(write):
    with pytest.raises(XposError, match="holds 2 files"):
        read(write("a.zip", zipped(b"x", ["a.txt", "b.txt"])))


@given(
    st.lists(st.text("ab é語\u2028\u2029\x0c\x0b\x85😀"), min_size=1),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
)
def test_lines_survive_any_ending_and_unicode_encoding(write, lines, ending, encoding):
    assert read(write("a", "".join(line + ending for line in lines), encoding)) == lines


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_needs_no_mark(write, encoding):
    assert read(write("a", "good day\nдобрый день", encoding)) == ["good day", "добрый день"]


def test_mixed_endings(write):
    assert read(write("a", "a\rb\r\nc\nd")) == list("abcd")


def test_an_ending_split_between_two_reads(write):
    assert [len(line) for line in read(write("a", "a" * (2**20 - 1) + "\r\nb"))] == [2**20 - 1, 1]


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "L’été où le garçon a mangé du bœuf"),
        ("mac_roman", "L’été où le garçon a mangé du bœuf"),
        ("cp850", "Die Bücher der Schüler sind größer"),
        ("cp1252", "Alisema “ng’ombe” – sawa"),
        ("cp1250", "Naše škola má žluté dveře"),
        ("iso8859_2", "Naše škola má žluté dveře"),
        ("cp1254", "Işığı açtı ve İzmir'e gitti"),
        ("cp1251", "Мама моет раму в Москве"),
        ("koi8_r", "Мама моет раму в Москве"),
        ("cp1253", "Η θάλασσα είναι ήσυχη"),
        ("cp932", "私は学校に行きます。"),
        ("gbk", "我们喜欢北京的音乐。"),
    ],
)
def test_a_code_page_is_read_or_the_message_offers_one_that_works(write, encoding, text):
    file = write("a", f"ok\n{text}", encoding)
    try:
        assert read(file) == ["ok", text]
    except XposError as error:
        assert "line 2" in str(error) and repr(text) in str(error)
        offered = re.search("`encoding: (.*?)`", str(error))[1]
        assert read(replace(file, encoding=offered)) == ["ok", text]


@pytest.mark.parametrize(("lang", "encoding"), [("fr", "cp1252"), ("ru", "mac_cyrillic")])
def test_a_long_text_in_a_code_page_needs_no_encoding(write, data, lang, encoding):
    text = gzip.decompress((data / "ntrex" / f"{lang}.txt.gz").read_bytes()).decode()
    content = text.encode(encoding, "ignore")
    assert read(write("a", content)) == content.decode(encoding).splitlines()


def test_a_stated_encoding_wins_unless_the_file_is_unicode(write):
    assert read(replace(write("a", "é"), encoding="cp1252")) == ["é"]
    assert read(replace(write("c", "é", "cp1252"), encoding="cp1251")) == ["й"]
    assert read(replace(write("b", "é", "utf-16"), encoding="cp1252")) == ["é"]


def test_one_bad_byte_does_not_make_utf8_a_code_page(write):
    with pytest.raises(XposError, match="line 3"):
        read(write("a", "été\nçà\n".encode() + b"\xe9t\xe9\n", lang="fr"))


def test_a_binary_file_is_refused(write):
    with pytest.raises(XposError, match="not a text file"):
        read(write("a.xls", b"\xd0\xcf\x11\xe0" + bytes(100)))


def test_an_endless_line_is_refused(write):
    with pytest.raises(XposError, match=r"line 2: .*limit"):
        read(write("a", "a\n" + "b" * (limits.LINE_CHARACTERS + 1)))


def test_a_file_that_unpacks_too_far_is_refused(write, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED_BYTES", 2**20)
    with pytest.raises(XposError, match="unpacks to over"):
        read(write("a.bz2", bz2.compress(b"a\n" * 2**20)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>', "entity 'x' is not resolved"),
        ('<!DOCTYPE a [<!ENTITY x SYSTEM "other.txt">]><a>&x;</a>', "entity 'x' is not resolved"),
        ('<!DOCTYPE a SYSTEM "a.dtd"><a>&nbsp;</a>', "entity 'nbsp' is not resolved"),
        ("<a>" * 300 + "</a>" * 300, "depth"),
        ("<a>\n<b></a>", "line 2: this is not well-formed"),
        ("<a>\n\n<b>&nbsp;</b></a>", "line 3: .*'nbsp'.*the character itself"),
    ],
)
def test_unsafe_or_broken_xml_is_refused(write, content, message):
    with pytest.raises(XposError, match=message):
        list(elements(Text(write("a.xml", content)), "a"))


def test_xml_records_keep_their_lines_and_lose_their_namespace(write):
    content = '\n <?xml version="1.0"?>\n<r xmlns="urn:x">' + "<a><b/>x<!-- c -->y</a>\n" * 70_000
    found = [(n, a[0].tag, a[0].tail) for n, a in elements(Text(write("a", content + "</r>")), "a")]
    assert found == [(line, "b", "xy") for line in range(3, 70_003)]


def test_xml_declares_its_own_encoding(write):
    file = write("a.xml", '<?xml version="1.0" encoding="koi8-r"?><a>да &amp; &#233;</a>', "koi8-r")
    assert [element.text for _, element in elements(Text(file), "a")] == ["да & é"]


@given(st.text("ab \t\r\v\xa0\u202f\u3000\u2028"))
def test_only_ascii_white_space_parts_words_also_after_tidying(text):
    expected = [word.decode() for word in text.encode().split()]
    assert split_at_spaces(text) == expected
    assert tidy(text) == (" ".join(expected) if text.strip() else "")
