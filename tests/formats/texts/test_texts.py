"""Word documents, subtitles, Toolbox texts, spreadsheets, and the translations of programs."""

import io
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from field_files import PO, SRT, TOOLBOX, VTT, XLIFF_1, XLIFF_2
from lxml import etree
from support import ENGLISH, PAIRS, lines

from spacy_xpos import XposError
from spacy_xpos.formats.bitext import read_bitext, read_monolingual
from spacy_xpos.formats.corpus import read_content
from spacy_xpos.formats.io.tables import read_table
from spacy_xpos.formats.scripture import read_scripture
from spacy_xpos.formats.tagged.treebank import read_gold


def utterances(file, **changes):
    return list(read_content(replace(file, lang="id", **changes)).utterances)


def texts(file, **changes):
    return [each.text for each in utterances(file, **changes)]


def pairs(*files, lang="id"):
    bitext = read_bitext(files, "en", lang)
    return list(zip(bitext.source.texts, bitext.target.texts, strict=True))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_word_document_is_read_with_its_changes_accepted(write):
    document = pytest.importorskip("docx").Document()
    first = document.add_paragraph("Saya mem")
    first.add_run("baca\tbuku").bold = True
    space = first._p.nsmap["w"]
    for change, kind, text in (("del", "delText", " tua"), ("ins", "t", " baru.")):
        run = f'<{change} xmlns="{space}"><r><{kind}>{text}</{kind}></r></{change}>'
        first._p.append(etree.fromstring(run))
    document.add_paragraph("")
    document.add_table(1, 2).cell(0, 1).text = "Dia <tidur>."
    document.sections[0].header.paragraphs[0].text = "Halaman 1"
    document.save(content := io.BytesIO())
    file = write("a.docx", content.getvalue())
    assert (
        texts(file)
        == read_monolingual(file)[1].texts
        == ["Saya membaca buku baru.", "Dia <tidur>."]
    )


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_subtitles_are_paired_by_their_times(write, ending):
    source, target = (
        write("a.vtt", VTT.replace("\n", ending)),
        write("a.srt", SRT.replace("\n", ending), "utf-8-sig"),
    )
    assert pairs(source, target) == [
        ("I read a book.", "Saya membaca buku."),
        ("He sleeps & dreams.", "Dia tidur."),
        ("The end", ""),
    ]
    first = utterances(source)[0]
    assert (first.speaker, first.times) == ("Asha", (100, 1000))


def test_subtitles_that_are_damaged_or_of_another_recording_are_refused(write):
    with pytest.raises(XposError, match="line 7: only 1 of the 2"):
        texts(write("a.srt", SRT.replace("00:00:03,000", "00:03")))
    with pytest.raises(XposError, match="few of its times match"):
        pairs(write("a.vtt", VTT), write("a.srt", SRT.replace("00:00:0", "00:10:0")))


def test_a_toolbox_text_gives_its_sentences_without_markers(write):
    first, second = utterances(file := write("a.sfm", TOOLBOX))
    assert (first.text, first.title, first.reference) == ("Saya membaca buku.", "Buku", "b.1")
    assert (first.speaker, first.times, second.title, second.times) == (
        "Asha",
        (1250, 2500),
        "Buku",
        None,
    )
    assert pairs(file) == [("I read a book.", first.text), ("He sleeps.", "Dia tidur.")]
    other = write("b.txt", TOOLBOX.replace("\\tx", "\\po"))
    with pytest.raises(XposError, match=r"markers .*\\po.* --tier"):
        texts(other)
    assert texts(other, tier="\\po") == [first.text, second.text]
    with pytest.raises(XposError, match="It is a lexicon"):
        texts(write("c.db", "\\lx buku\n\\ps n\n\\lx air\n"))


@pytest.mark.parametrize("content", [PO, XLIFF_1, XLIFF_2], ids=["PO", "XLIFF 1", "XLIFF 2"])
def test_a_programs_messages_are_read_without_their_codes(write, content):
    file = write("a", content)
    assert pairs(file) == [
        ("Open the book", "Buka buku"),
        ("One cat", "Kucing"),
    ]
    assert texts(file) == ["Buka buku", "Kucing"]
    with pytest.raises(XposError, match="no text in 'sw'"):
        pairs(file, lang="sw")


@pytest.mark.parametrize(
    "heading",
    [["Ref", "English", "Indonesian"], ["No", "Translation", "Text"], ["", "x", "y"], None],
)
def test_a_spreadsheets_column_of_sentences_is_found(write, heading):
    rows = [[f"s{n}", *pair] for n, pair in enumerate(PAIRS[:30])]
    content = workbook(Notes=[["Made in 2020"]], Text=[heading, *rows] if heading else rows)
    found = [x for x in utterances(write("a.xlsx", content)) if x.title == "Text"]
    assert [x.text for x in found][-30:] == [row[2] for row in rows]
    assert not (heading and heading[0]) or (
        found[0].reference,
        *found[0].translations.values(),
    ) == ("s0", ENGLISH[0])


def test_an_unclear_table_lists_its_columns(write):
    file = write("a.csv", lines(["old,new", *["Saja makan nasi,Saya makan nasi"] * 3]))
    with pytest.raises(XposError, match=r"(?s)not clear.*A +Saja makan.*B +Saya makan"):
        texts(file)
    assert texts(file, tier="New") == texts(file, tier="b")[1:] == ["Saya makan nasi"] * 3


def test_a_workbook_of_several_sheets_is_one_bitext(write):
    heading, notes = ["English", "Indonesian"], [["Made by", "me"], ["In", "2020"]]
    content = workbook(One=[heading, PAIRS[0]], Notes=notes, Two=[heading[::-1], PAIRS[1][::-1]])
    file = write("a.xlsx", content)
    assert pairs(file) == PAIRS[:2]
    reading = read_bitext((file,), "en", "id").reading
    assert (
        "the sheet 'Notes'" in reading.warnings[0]
        and reading.place(4) == "line 2 of the sheet 'Two'"
    )


def test_the_escapes_of_a_workbook_are_undone_once(write):
    written = "a_x0009_b_x000D_ _xD83D__xDE00_ _x005F_x0041_"
    archive, changed = zipfile.ZipFile(io.BytesIO(workbook(A=[["TEXT", "c"]]))), io.BytesIO()
    with zipfile.ZipFile(changed, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, archive.read(name).replace(b"TEXT", written.encode()))
    assert read_table(write("a.xlsx", changed.getvalue())).rows == [(1, ["a\tb 😀 _x0041_", "c"])]


def test_a_column_is_taken_for_the_language_if_the_others_name_others(write):
    table = ",indonesian,acehnese,english\n0,Saya makan.,Lon pajoh.,I eat.\n1,Dia,Jih,He\n"
    assert pairs(write("a.csv", table), lang="ace")[0] == ("I eat.", "Lon pajoh.")


@pytest.mark.parametrize(
    "gap", [r"<ph>\tab</ph>", "<ph>&lt;w:tab/></ph>", "\x0b", "&#xB;", "&#31;"]
)
def test_a_gap_in_tmx_parts_two_words(write, gap):
    unit = f'<tuv lang="en"><seg>a{gap}b</seg></tuv><tuv lang="id"><seg>c<ph>\\b</ph>d</seg></tuv>'
    assert pairs(write("a.tmx", f"<tmx><body><tu>{unit}</tu></body></tmx>")) == [("a b", "cd")]


def test_a_blank_word_of_conllu_is_named(write):
    with pytest.raises(XposError, match="line 2: word 2 is blank"):
        read_gold(
            write("a.conllu", lines(f"{n}\t{x}\t_\tX" + "\t_" * 6 for n, x in ((1, "a"), (2, " "))))
        )


def test_usfm_takes_segments_in_any_script_and_attributes_in_front(write):
    book = (
        '\\id MRK\n\\c 1\n\\p\n\\v 1а one\n\\v 1б two\n\\v 2क-3 \\w|lemma="x"| three\\w* and\n'
        '\\ilit No verse\n\\p\n\\v|aid="a"| 4 \\w|y|four\\w* | five |\n\\v 5神，说\n'
    )
    scripture = read_scripture(write("a.usfm", book))
    assert [([x[2] for x in each.verses], each.text) for each in scripture.passages] == [
        ([1], "one"), ([1], "two"), ([2, 3], "three and"), ([4], "four | five |"), ([5], "神，说"),
    ]  # fmt: skip
    assert not scripture.warnings


@pytest.mark.parametrize(
    "content", ["{\\rtf1\\ansi Saya}", "<html><p>Saya</p></html>", "%PDF-1.4\n"]
)
def test_other_markup_is_refused(write, content):
    with pytest.raises(XposError, match="cannot be read here"):
        texts(write("a.txt", content))


@pytest.mark.parametrize(("name", "content"), [("a.eaf", ""), ("a.docx", "Saya"), ("a.srt", "1\n")])
def test_a_spoilt_file_does_not_pass_for_plain_text(write, name, content):
    with pytest.raises(XposError, match="as its name says"):
        texts(write(name, content))
