"""The files of texts, and sheets that are written from them. All text here is model-written."""

import csv
import io
import re

import openpyxl
import pytest
import spacy
from support import ENGLISH, INDONESIAN, conllu, lines, model_bytes, run, small_job

import spacy_xpos
from spacy_xpos import XposError
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.review.answers import read_corrections
from spacy_xpos.formats.review.page_languages import (
    FOLDER,
    default_page_language,
    english,
    find_page_language,
)
from spacy_xpos.formats.review.sheets import Example, Question, write_sheet
from spacy_xpos.text.tags import tag_bits

TRANSLATIONS = ["es", "fr", "id", "pt", "ru"]
OWN = "language.code = wo\nlanguage.name = Wolof\n"
QUESTIONS = [Question(word, "NOUN", 3, [Example("a ", word, "", "b")]) for word in "pqrs"]


def filled(path, answers):
    """Write answers into the second column of a sheet, as a speaker does."""
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        for row, answer in enumerate(answers, 2):
            book.worksheets[0].cell(row, 2, answer)
        book.save(path)
    else:
        rows = rows_of(path)
        for row, answer in zip(rows[1:], answers, strict=False):
            row[1] = answer
        save_rows(path, rows)
    return File(path)


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


def save_rows(path, rows, encoding="utf-8-sig", delimiter=","):
    with path.open("w", encoding=encoding, errors="replace", newline="") as stream:
        csv.writer(stream, delimiter=delimiter).writerows(rows)


def placeholders_in(code):
    """Read a file without our reader, and leave out the forms for certain numbers."""
    entries = re.findall(r"(?m)^([\w.]+) = (.+)", (FOLDER / f"{code}.txt").read_text("utf-8"))
    return {
        key: sorted(re.findall(r"\{.*?\}", text))
        for key, text in entries
        if not key.endswith((".zero", ".one", ".few"))
    }


def test_six_languages_are_shipped_and_each_says_who_wrote_it():
    assert {path.stem for path in FOLDER.iterdir()} == {"en", *TRANSLATIONS}
    assert all("model-written" in path.read_text("utf-8") for path in FOLDER.iterdir())


@pytest.mark.parametrize("code", TRANSLATIONS)
def test_a_language_has_every_key_with_the_same_placeholders_and_no_english(code):
    assert placeholders_in(code) == placeholders_in("en") and len(placeholders_in(code)) > 100
    texts = find_page_language(code).texts
    same = {key for key, text in english().texts.items() if texts.get(key) == text}
    assert same <= {"PUNCT.name", "PUNCT.examples", "SYM.examples"}


@pytest.mark.parametrize(
    ("code", "forms"), [("es", "one"), ("fr", "one"), ("pt", "one"), ("ru", "one few")]
)
def test_every_text_that_counts_has_its_languages_forms(code, forms):
    counting = [key for key, names in placeholders_in("en").items() if "{count}" in names]
    wanted = {f"{key}.{form}" for key in counting for form in forms.split()}
    assert counting and wanted <= set(find_page_language(code).texts)


@pytest.mark.parametrize(
    ("choice", "code"),
    [("fra", "fr"), ("pt-BR", "pt"), ("RU", "ru"), ("Spanish", "es"), ("français", "fr")],
)
def test_a_language_is_chosen_by_any_code_or_its_name(choice, code):
    assert find_page_language(choice).code == code


@pytest.mark.parametrize(
    ("sources", "code"),
    [
        ([("en", 10), ("fra", 11)], "fr"),
        ([("en", 10), ("pt-BR", 6), ("por", 6)], "pt"),
        ([("fr", 10), ("de", 11)], "en"),
        ([], "en"),
    ],
)
def test_the_default_is_the_source_with_most_pairs(sources, code):
    assert default_page_language(sources).code == code


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_is_read_and_english_fills_its_gaps(encoding, tmp_path):
    content = f"{OWN}\n# a = b\nback=Dellu = ñëw #1\nskip =\n".replace("\n", "\r\n")
    (path := tmp_path / "wolof.txt").write_bytes(content.encode(encoding))
    language = find_page_language(str(path))
    said = [language.say(key) for key in ("back", "skip", "next")]
    assert (language.code, said) == ("wo", ["Dellu = ñëw #1", "Skip", "Next"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("back: Dellu", "this line is not `key = text`"),
        ("bakc = Dellu", "unknown key 'bakc'. Did you mean 'back'?"),
        ("дальше = Dellu", "unknown key 'дальше'. Translate only what follows the ="),
        ("language.name = Pulaar", "'language.name' is on line 2 too"),
        ("save.words = {nombre} baat", "'save.words' has no placeholder {nombre}. Write {count}"),
        ("save.words = baat", "'save.words' lacks the placeholder {count}"),
        ("save.words = {count baat", "'save.words' has a brace that is not part"),
        ("back = {count}", "'back' has no placeholder {count}. Remove the braces"),
        ("save.words.one = benn baat", "this form needs 'save.words' too"),
        ("save.words.other = {count}", "unknown key 'save.words.other'. Write 'save.words' alone"),
        ("back.one = Dellu", "'back' counts nothing"),
        ("sheet.title = a/b", "Excel does not allow this title"),
        ("sheet.guide_title = words", "'sheet.title' and 'sheet.guide_title' are both"),
        ("sheet.title = Guide to the tags", "this is the title of the English guide"),
        ("file.page = ../a", "this cannot end a file's name"),
        ("file.gold = labelled", "'file.labelled' and 'file.gold' are both"),
        ("version = 2", "this file is for a newer spacy_xpos"),
        ("version = one", "'one' is not a version"),
    ],
)
def test_a_mistake_is_named_with_its_line_before_any_work(line, message, write, tmp_path):
    path = write("own.txt", f"{OWN}{line}\n").path
    output = run("review", "no tagger", tmp_path / "a.html", "--page-language", path, code=1)
    assert f"{path}, line 3: {message}" in output


def test_a_language_that_cannot_be_found_or_named_is_refused(write, tmp_path):
    for choice, message in [
        ("de", "Use one of: en, es, fr, id, pt, ru. Or translate a copy"),
        (tmp_path / "missing.txt", "there is no such file"),
        (write("c.txt", f"{OWN}back = ñ\n", "cp1252").path, "line 3: this is not text in UTF-8"),
        (write("a.txt", "back = Dellu\n").path, "'language.code' is missing"),
        (write("b.txt", "language.code = Wolof\n").path, "line 1: 'Wolof' is not a language's"),
    ]:
        with pytest.raises(XposError, match=re.escape(message)):
            find_page_language(choice)


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
@pytest.mark.parametrize("code", TRANSLATIONS)
def test_a_translated_sheet_is_read_back_and_then_not_overwritten(code, name, tmp_path):
    write_sheet(path := tmp_path / name, QUESTIONS, language=find_page_language(code))
    answers = read_corrections(filled(path, ["VERB ADJ", "✓", "", "X X"]))
    wanted = {"p": ["VERB", "ADJ"], "q": ["NOUN"], "s": ["X"]}
    assert answers.entries == {word: tag_bits(tags) for word, tags in wanted.items()}
    assert answers.unanswered == ["r"] and not answers.reading.warnings
    with pytest.raises(XposError, match="not overwritten"):
        write_sheet(path, QUESTIONS)


def test_an_unfilled_translated_sheet_from_elsewhere_is_replaced(tmp_path):
    write_sheet(first := tmp_path / "a.csv", QUESTIONS, language=find_page_language("ru"))
    save_rows(second := tmp_path / "b.csv", rows_of(first), delimiter=";")
    write_sheet(second, QUESTIONS)
    assert rows_of(second)[0][0] == "word"


def test_a_speaker_may_answer_in_the_sheets_language(tmp_path):
    write_sheet(path := tmp_path / "a.csv", QUESTIONS, language=find_page_language("fr"))
    entries = read_corrections(filled(path, ["Oui", "Да", "autre", "Kata kerja"])).entries
    assert list(entries.values()) == [tag_bits([x]) for x in ("NOUN", "NOUN", "X", "VERB")]


def test_the_marks_survive_moved_columns_and_lost_letters(tmp_path):
    write_sheet(path := tmp_path / "a.csv", QUESTIONS, language=find_page_language("ru"))
    rows = rows_of(filled(path, ["ADJ", "ok"]).path)
    save_rows(path, [row[::-1] for row in rows], "cp1252", ";")
    assert read_corrections(File(path)).entries == {"p": tag_bits(["ADJ"]), "q": tag_bits(["NOUN"])}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("classe [#2],proposition [#3],exemple 1\nADJ,NOUN,a", "lost its column of words"),
        ("mot [#1],proposition [#3]\na,NOUN", "lost its column of answers"),
        ("mot [#1],classe [#2],remarques [#v2]\na,NOUN", "from a newer spacy_xpos"),
    ],
)
def test_a_bad_translated_sheet_is_refused(content, message, write):
    with pytest.raises(XposError, match=f"line 1: this sheet .*{message}"):
        read_corrections(write("a.csv", content))


def test_a_russian_workbook_has_no_english(tmp_path):
    write_sheet(path := tmp_path / "a.xlsx", QUESTIONS, language=find_page_language("ru"))
    words, guide = openpyxl.load_workbook(path).worksheets
    cells = [cell.value for row in (words[1], *guide.rows) for cell in row if cell.value]
    texts = " ".join(
        [*cells, words.title, guide.title, words.data_validations.dataValidation[0].prompt]
    )
    assert "моделью" in texts and "не, ли" in texts and not re.findall("[a-z]{2,}", texts)


def test_a_communitys_texts_are_never_formulas(write, tmp_path):
    keys = "sheet.word", "sheet.count", "sheet.notes", "sheet.guide_title", "NOUN.meaning"
    language = find_page_language(write("own.txt", OWN + lines(f"{x} = =1+1" for x in keys)).path)
    for name in ("a.csv", "a.xlsx"):
        write_sheet(tmp_path / name, QUESTIONS, language=language)
        assert list(read_corrections(filled(tmp_path / name, ["ADJ"])).entries) == ["p"]
    assert [x[:5] for x in rows_of(tmp_path / "a.csv")[0] if "=" in x] == ["'=1+1"] * 3
    sheets = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets
    cells = [x for sheet in sheets for row in sheet.rows for x in row if "=1" in (x.value or "")]
    assert [cell.data_type for cell in cells] == ["s"] * 4


@pytest.mark.slow
def test_a_round_with_a_translated_sheet_gives_the_english_ones_tagger(write, tmp_path):
    tagger = spacy_xpos.build(small_job(tmp_path), tmp_path / "tagger").out
    own = write("own.txt", f"{OWN}sheet.tags = xeet\nsheet.guide_title = Gindi\n").path
    models = set()
    for name, choice in (("en.csv", "en"), ("es.xlsx", "es"), ("ru.csv", "ru"), ("wo.xlsx", own)):
        words = spacy_xpos.review(tagger, tagger, tmp_path / name, words=5, page_language=choice)
        sheet = filled(tmp_path / name, ["INTJ", "ok", "", "ADJ ADV"])
        run("build", tagger, out := tmp_path / f"from-{name[:2]}", "--corrections", sheet.path)
        models.add(model_bytes(out))
    assert len(models) == 1 and spacy.load(out)(words[0])[0].pos_ == "INTJ"
    wrong = run("build", tagger, tmp_path / "out", "--labelled", tmp_path / "ru.csv", code=1)
    assert "Give it as --corrections" in wrong


@pytest.mark.slow
def test_a_job_gets_the_language_of_its_larger_source(write, built, tmp_path):
    target = write("id2.txt", lines(INDONESIAN[40:100]))
    tagged = (" ".join(f"{word[::-1]}/NOUN" for word in text.split()) for text in ENGLISH[40:100])
    source = write("fr.conllu", conllu(*tagged))
    bitexts = [
        {"source": "en.txt", "target": "id.txt"},
        {"source": str(source), "target": str(target), "source_lang": "fra"},
    ]
    job = small_job(tmp_path, bitexts=bitexts)
    run("review", job, built.out, tmp_path / "a.csv", "--words", 3)
    assert rows_of(tmp_path / "a.csv")[0][:2] == ["mot [#1]", "classe [#2]"]
