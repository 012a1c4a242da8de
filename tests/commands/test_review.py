"""The answers here are model-labelled."""

import csv
import io
import json
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
import spacy
from support import ENGLISH, INDONESIAN, PAIRS, SAMPLE, conllu, lines, run

import spacy_xpos
from spacy_xpos import XposError
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.io.tables import read_table
from spacy_xpos.formats.review.answers import read_corrections
from spacy_xpos.formats.review.sheets import HEADINGS, Example, Question, write_sheet
from spacy_xpos.text.tags import UD_TAGS, tag_bits

MANIFEST = SAMPLE / "manifest.yml"
AWKWARD = ["=cmd", "-ka", "'yan", "'=x", "mar-1", "café"]


def rows_of(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))


def manifest(write, pairs=200, **more):
    write("en.txt", lines(ENGLISH[:pairs]))
    write("id.txt", lines(INDONESIAN[:pairs]))
    bitexts = [{"source": "en.txt", "target": "id.txt"}]
    return write("job.yml", json.dumps({"lang": "id", "bitexts": bitexts, **more})).path


def tag_of(nlp, word, sentence):
    return next(token.pos_ for token in nlp(sentence) if token.text == word)


@pytest.fixture(scope="module")
def sheet(built, tmp_path_factory):
    run(
        "review",
        MANIFEST,
        built.out,
        path := tmp_path_factory.mktemp("review") / "a.csv",
        "--words",
        30,
    )
    return path


def test_a_sheet_asks_about_frequent_words_with_examples(sheet):
    rows = rows_of(sheet)
    assert len({row["word"].lower() for row in rows}) == 30
    assert {"ini", "itu"} <= {row["word"] for row in rows[:10]}
    sources = {target: source for source, target in PAIRS}
    for row in rows:
        assert not row["tags"] and set() < set(row["guess"].split()) <= set(UD_TAGS)
        for n in (1, 2, 3):
            example, translation = (
                row[f"{kind} {n}"].lstrip("'") for kind in ("example", "translation")
            )
            assert f"[{row['word'].lower()}]" in example.lower()
            assert sources[example.replace("[", "").replace("]", "")] == translation


@pytest.mark.slow
def test_answers_are_obeyed_and_not_asked_again(sheet, write, tmp_path):
    rows = rows_of(sheet)
    rows[0]["tags"] = "intj"
    filled = write("filled.csv", "")
    with filled.path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, delimiter=";").writerows([HEADINGS, *(row.values() for row in rows)])
    job = manifest(write, corrections=["filled.csv"])
    assert "1 used, 29 skipped" in run("build", job, tmp_path / "out")
    assert spacy.load(tmp_path / "out")(rows[0]["word"].title())[0].pos_ == "INTJ"
    second = spacy_xpos.review(job, tmp_path / "out", tmp_path / "b.xlsx", words=30)
    assert len(second) == 30 and not {w.lower() for w in second} & {r["word"].lower() for r in rows}


@pytest.mark.slow
def test_answers_help_similar_words(write, tmp_path):
    """A speaker who files most prepositions under PART would file the next one there too."""
    answers = lines(
        f"{word}\tPART" for word in ["di", "ke", "pada", "dengan", "untuk", "dalam", "oleh"]
    )
    write("a.tsv", answers + "tidakada\tX\n")
    job, found = manifest(write, corrections=["a.tsv"]), []
    for settings in ({"types.adaptation": 0}, {}):
        summary = spacy_xpos.build(job, tmp_path / "out", settings=settings)
        found.append(tag_of(spacy.load(summary.out), "dari", "Dia datang dari kota."))
    assert found == ["ADP", "PART"]
    assert "not in the text: tidakada" in summary.warnings[-1]


@pytest.mark.slow
def test_labelled_sentences_outweigh_projected_ones(write, tmp_path):
    places = ["kota", "desa", "rumah", "sekolah", "pulau", "kantor"]
    write("a.conllu", conllu(*(f"Dia/PRON tinggal/VERB di/PART {x}/NOUN" for x in places)))
    assert (SAMPLE / "id.txt").read_text("utf-8").split().count("di") > 10 * len(places)
    job = manifest(write, pairs=600, labelled=["a.conllu"])
    nlp = spacy.load(spacy_xpos.build(job, tmp_path / "out").out)
    assert tag_of(nlp, "di", "Mereka bekerja di pasar.") == "PART"


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_only_an_unfilled_sheet_is_replaced(tmp_path, name):
    path, questions = tmp_path / name, [Question("kata", "NOUN", 3, [])]
    write_sheet(path, questions)
    write_sheet(path, questions)
    if name == "a.csv":
        path.write_bytes(path.read_bytes().replace(b"kata,,", b"kata,NOUN,"))
    else:
        book = openpyxl.load_workbook(path)
        book["Words"]["B2"] = "NOUN"
        book.save(path)
    before = path.read_bytes()
    assert "not overwritten" in run("review", MANIFEST, "no pipeline", path, code=1)
    assert path.read_bytes() == before
    assert read_corrections(File(path)).entries == {"kata": tag_bits(["NOUN"])}


def test_a_workbook_holds_text_a_picker_and_a_guide(tmp_path):
    write_sheet(
        path := tmp_path / "a.xlsx",
        [Question(w, "X", 1, [Example("=1+1\x02\ufffe ", "a", "", "1/2")]) for w in AWKWARD],
    )
    words, guide = (book := openpyxl.load_workbook(path)).worksheets
    assert [cell.value for cell in words["A"][1:]] == AWKWARD
    cells = [cell for row in words.iter_rows() for cell in row]
    assert {cell.number_format for cell in cells} == {"@"}
    assert {cell.data_type for cell in cells if cell.value} == {"s"}
    (picker,) = words.data_validations.dataValidation
    assert set(picker.formula1.strip('"').split(",")) == set(UD_TAGS) and "B7" in picker
    assert set(UD_TAGS) <= {cell.value for cell in guide["A"]}
    for cell in words["B"][1:]:
        cell.value = "NOUN VERB"
    book.save(path)
    assert read_corrections(File(path)).entries == dict.fromkeys(
        AWKWARD, tag_bits(["NOUN", "VERB"])
    )


@pytest.mark.parametrize(
    ("delimiter", "encoding"),
    [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16"), (",", "utf-8")],
)
def test_a_csv_is_guarded_and_comes_back_however_it_was_saved(tmp_path, delimiter, encoding):
    examples = [Example("- ", "a", ', "b"; c', "@home"), Example("5 ", "May", "", "3/4")]
    write_sheet(path := tmp_path / "a.csv", [Question(word, "X", 1, examples) for word in AWKWARD])
    rows = rows_of(path)
    assert all(row[name].startswith("'") for row in rows for name in HEADINGS[4:8])
    assert not any(row["word"].startswith(("=", "-", "mar")) for row in rows)
    with path.open("w", encoding=encoding, newline="") as stream:
        filled = ((row | {"tags": "Noun"}).values() for row in rows)
        csv.writer(stream, delimiter=delimiter).writerows([HEADINGS, *filled])
    stated = encoding if encoding == "cp1252" else None  # one accent is too little to detect it by
    assert list(read_corrections(File(path, stated)).entries) == AWKWARD


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("word,tags\n?k?,NOUN\n", "line 2: '?k?' has lost letters"),
        ("word,tags\nkata,NUON\n", "line 2: 'kata' cannot be tagged 'NUON'. Did you mean 'NOUN'"),
        ("word,tags,notes (sheet v3)\nkata,NOUN\n", "from a newer spacy_xpos"),
    ],
)
def test_a_bad_sheet_is_refused(write, content, message):
    with pytest.raises(XposError) as caught:
        read_corrections(write("a.csv", content))
    assert message in str(caught.value)


def test_bad_requests(built, write, tmp_path):
    assert ".csv or .xlsx" in run("review", MANIFEST, built.out, tmp_path / "a.doc", code=1)
    assert "0 words" in run("review", MANIFEST, built.out, tmp_path / "a.csv", "--words", 0, code=1)
    assert "tags 'id'" in run(
        "review", manifest(write, lang="sw"), built.out, tmp_path / "a.csv", code=1
    )


def test_without_a_translation_the_examples_stand_alone(built, write, tmp_path):
    job = {"lang": "id", "monolingual": [str(SAMPLE / "id.txt")]}
    run("review", write("job.yml", json.dumps(job)), built.out, tmp_path / "a.csv", "--words", 5)
    rows = rows_of(tmp_path / "a.csv")
    assert len(rows) == 5 and all(row["example 3"] and not row["translation 1"] for row in rows)


def test_a_workbook_opens_whatever_characters_the_text_has(tmp_path):
    example = Example("a\ufffe\uffff\x0b ", "kata", " _x0041_", "")
    write_sheet(path := tmp_path / "a.xlsx", [Question("kata", "X", 1, [example])])
    for name in (archive := zipfile.ZipFile(path)).namelist():
        ElementTree.fromstring(archive.read(name))
    assert read_table(File(path)).rows[1][1][4] == "a [kata] _x0041_"
    assert b"_x005F_x0041_" in b"".join(map(archive.read, archive.namelist()))
