"""Lemmas and glosses, from a user's files to the glossary and back."""

import csv
import json
import zipfile

import openpyxl
import pytest
import spacy
from spacy.training import Example
from support import lines, run, small_job

import spacy_xpos
from spacy_xpos.formats.dictionary import read_dictionary
from spacy_xpos.formats.dictionary.glossary_drafts import SUFFIXES, GlossaryEntry, write_glossary
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.review.answers import read_corrections
from spacy_xpos.text.annotations import short_gloss
from spacy_xpos.text.tags import UD_TAGS, tag_bits, tag_names

pytestmark = pytest.mark.slow


def forms_of(file, lang="sw", **options):
    found = read_dictionary(file, lang, **options).forms
    return {(x.word, x.lemma, x.features, x.gloss) for x in found}


def test_each_kind_of_dictionary_keeps_its_headwords_features_and_glosses(write):
    plural = {("kitabu", "kitabu", "", "book"), ("vitabu", "kitabu", "Number=Plur", "book")}
    table = "Word,Plural,Français,English,Class\nkitabu²,vitabu,livre,book (paper); tome,n\n"
    assert forms_of(write("a.csv", table)) == plural
    assert {x[3] for x in forms_of(write("a.csv", table), gloss_lang="fr")} == {"livre"}
    toolbox = "\\lx kitabu\n\\ps n\n\\gn livre\n\\ge book\n\\pl vitabu\n\n\\lx chuo\n\\mn kitabu\n"
    assert forms_of(write("a.db", toolbox)) == {*plural, ("chuo", "kitabu", "", "book")}
    unimorph = "gå\tgik\tV;IND;PST\ngå\tgået\tV.PTCP;NFIN\n"
    assert {x[2] for x in forms_of(write("dan", unimorph))} == {
        "Mood=Ind|Tense=Past",
        "VerbForm=Part",
    }
    senses = [{"form_of": [{"word": "go"}], "tags": ["past", "form-of"], "glosses": ["past of go"]}]
    kaikki = json.dumps({"word": "went", "pos": "verb", "senses": senses})
    assert forms_of(write("a.jsonl", kaikki)) == {("went", "go", "Tense=Past", "")}
    assert forms_of(write("a.tsv", "vitabu\tNOUN\n")) == set()  # a mere list may be of any forms


def test_a_citation_form_is_the_lemma_of_a_lift_entry_and_of_its_variants(write):
    def form(name, text):
        return f'<{name}><form lang="sw"><text>{text}</text></form></{name}>'

    sense = (
        '<sense><grammatical-info value="Verb"/><gloss lang="en"><text>read</text></gloss></sense>'
    )
    bound = '<trait name="morph-type" value="bound root"/>'
    forms = form("lexical-unit", "som") + form("citation", "kusoma")
    main = f'<entry id="a">{forms}{bound}{sense}</entry>'
    variant = f'<entry>{form("lexical-unit", "kuzoma")}<relation type="main" ref="a"/></entry>'
    found = forms_of(write("a.lift", f"<lift>{main}{variant}</lift>"))
    assert found == {(word, "kusoma", "", "read") for word in ("-som-", "kusoma", "kuzoma")}


def drafted(path, entries):
    with path.open("wb") as stream:
        write_glossary(stream, path.suffix, entries, "sw", "en")
    return File(path)


def entry(lemma, tag, forms, *glosses):
    return GlossaryEntry(lemma, tag, forms.split(), list(glosses), 2, "<b>", "=1+1\x01", ["no"])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_only_the_changed_rows_of_a_glossary_are_read_back(tmp_path, suffix):
    tags = [tag for tag in UD_TAGS if tag not in ("PUNCT", "SYM")]
    entries = [entry(f"w{x}", x, f"w{x}ni", "old", "b") for x in tags]
    entries += [entry("-ni", "PART", "-ni 1-2 e\u0301", "U.S."), entry("soma", "VERB", "anasoma")]
    path = tmp_path / f"out{suffix}"
    unchanged = read_dictionary(drafted(path, entries), "sw")
    assert not (unchanged.entries or unchanged.forms or unchanged.stems)
    assert "no row has been changed" in unchanged.reading.warnings[0]
    if suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        assert book.active["G2"].data_type == "s"
        for number in range(2, len(tags) + 2):
            book.active.cell(number, 4).value = "new; b"
        book.save(path)
    else:
        path.write_bytes(path.read_bytes().replace(b"old; b", b"new; b"))
    forms = {x.word: x for x in read_dictionary(File(path), "sw").forms}
    assert len(forms) == 2 * len(tags)
    for tag in tags:
        assert forms[f"w{tag}ni"][1:] == (tag_bits([tag]), f"w{tag}", "", "new")


def corrected(tmp_path, entries, edit):
    path = drafted(tmp_path / "a.csv", entries).path
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    edit(rows)
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return read_dictionary(File(path), "sw")


def test_rows_of_a_glossary_may_be_joined_deleted_cleared_and_given_stems(tmp_path):
    entries = [
        entry("watu", "NOUN", "watu", "people"),
        entry("mtu", "NOUN", "mtu", "person"),
        entry("ya", "ADP", "ya", "of"),
        entry("ya", "DET", "ya", "the"),
        entry("sema", "VERB", "alisema", "be"),
        entry("kufanya", "VERB", "kufanyia", "do"),
        entry("fanya", "VERB", "fanya kufanya", "do"),
        entry("rais", "NOUN", "rais", "chief"),
    ]

    def edit(rows):
        rows[1][0], rows[5][0], rows[5][3], rows[8][0] = "mtu", "'-sema", "", "rais1"
        rows[6][3] = "do a thing for the sake of another"
        del rows[4]

    found = corrected(tmp_path, entries, edit)
    assert {x.word: (x.lemma, x.gloss) for x in found.forms} == {
        "watu": ("mtu", "person"),
        "mtu": ("mtu", "person"),
        "ya": ("ya", "of"),
        "-sema": ("-sema", "_"),
        "alisema": ("-sema", "_"),
        "kufanyia": ("kufanya", "do a thing for the sake of another"),
        "rais": ("rais", "chief"),
    }
    assert tag_names(found.entries["ya"]) == ["ADP"] and list(found.stems) == ["-sema"]


@pytest.mark.parametrize(
    ("column", "value", "advice"), [(0, "#NAME?", "apostrophe"), (1, "", "lacks its lemma or its")]
)
def test_a_spoilt_row_of_a_glossary_is_named(tmp_path, column, value, advice):
    with pytest.raises(spacy_xpos.XposError, match=f"line 2: .*{advice}"):
        corrected(tmp_path, [entry("a", "NOUN", "a")], lambda x: x[1].__setitem__(column, value))


def test_a_later_glossary_wins_and_a_zipped_lexicon_is_read(tmp_path, write):
    heading = "lemma,class,forms,glosses\n"
    first = write("1.csv", heading + "tahun,ADP,tahun,era\nair,NOUN,air,H2O\n")
    later = write("2.csv", heading + "taun,NOUN,tahun,annum\ndan,VERB,dann,join\n")
    sense = '<sense><grammatical-info value="Noun"/></sense>'
    unit = '<lexical-unit><form lang="id"><text>air</text></form></lexical-unit>'
    with zipfile.ZipFile(packed := tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.lift", f"<lift><entry>{unit}{sense}</entry></lift>")
        archive.writestr("a.lift-ranges", "<lift-ranges/>")
    files = [packed, first.path, later.path]
    nlp = spacy.load(spacy_xpos.build(small_job(tmp_path), tmp_path / "x", dictionaries=files).out)
    assert [(x.lemma_, x.pos_, x._.xpos_gloss) for x in nlp("tahun air")] == [
        ("taun", "NOUN", "annum"),
        ("air", "NOUN", "H2O"),
    ]
    assert nlp.get_pipe("xpos_lemmatizer").state.describe("dan", "CCONJ")[2] != "join"


@pytest.mark.parametrize(
    ("written", "gloss"),
    [
        ("scrape |fl{or} grate", "scrape or grate"),
        ("coconut ‘milk’; cream", "coconut milk"),
        ("não 1", "não"),
        ("U.S.", "U.S."),
        ("one’s own.", "one’s own"),
        ("the wife of the chief who stole", ""),
    ],
)
def test_a_gloss_is_kept_short_and_plain(written, gloss):
    assert short_gloss(written) == gloss


def test_a_corrected_glossary_and_sheet_change_the_next_build(tmp_path):
    tagger, path, sheet = tmp_path / "tagger", tmp_path / "glossary.csv", tmp_path / "sheet.csv"
    assert "glossary" in run("build", small_job(tmp_path, pairs=120), tagger)
    assert 'id="lemmas"' in (tmp_path / "tagger-report.html").read_text("utf-8")
    run("glossary", tagger, path)
    run("review", tagger, sheet, "--words", 3)

    def correct(file, choose, changes):
        rows = list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))
        before = dict(row := choose(rows))
        row |= changes
        with file.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, list(row))
            writer.writeheader(), writer.writerows(rows)
        return before

    year = correct(
        path,
        lambda rows: next(x for x in rows if x["lemma"] == "tahun"),
        {"lemma": "taun", "glosses": "annum"},
    )
    assert year["glosses"].startswith("year") and "tahun" in year["example"].lower()
    assert int(year["count"]) > 1 and year["translation"]
    asked = correct(sheet, lambda rows: rows[0], {"lemma": "'-akar"})
    assert asked["guessed lemma"]
    assert "changed since" in run("glossary", tagger, path, code=1)
    run("review", tagger, sheet, code=1)
    run("build", tagger, tagger, "--dictionary", path, "--corrections", sheet)
    nlp = spacy.load(tagger)
    assert [(x.lemma_, x._.xpos_gloss) for x in nlp("Tahun")] == [("taun", "annum")]
    assert nlp(asked["word"])[0].lemma_ == "-akar"


def test_a_glossary_needs_lemmas_a_text_and_a_known_format(built, nlp, tmp_path):
    assert ".xlsx, .csv or .lift" in run("glossary", built.out, tmp_path / "a.txt", code=1)
    with pytest.raises(spacy_xpos.XposError, match="does not hold its text"):
        spacy_xpos.glossary(nlp, tmp_path / "a.csv")
    with pytest.raises(spacy_xpos.XposError, match="gives no lemmas"):
        spacy_xpos.glossary(spacy.blank("id"), tmp_path / "a.csv")


def row(number, word, lemma, tag, features="_", misc="_"):
    return "\t".join([str(number), word, lemma, tag, "_", features, "_", "_", "_", misc])


def test_labelled_sentences_and_a_bare_list_give_lemmas_that_are_scored(tmp_path, write):
    lesson = write(
        "a.conllu", lines([row(1, "Dibaca", "baca", "VERB", "Voice=Pass", "Gloss=read")])
    )
    listed = write("a.txt", lines(["-zorblat", *(letter * 4 for letter in "bcdfghjklm")]))
    gold = write(
        "b.conllu",
        lines(
            [
                row(1, "dibaca", "baca", "VERB"),
                row(2, "air", "x", "NOUN"),
                row(3, ".", "y", "PUNCT"),
            ]
        ),
    )
    options = {"labelled": [lesson.path], "dictionaries": [listed.path], "gold": gold.path}
    summary = spacy_xpos.build(small_job(tmp_path), tmp_path / "tagger", **options)
    doc = spacy.load(summary.out)("Dibaca mezorblat")
    assert [x.lemma_ for x in doc] == ["baca", "-zorblat"]
    assert (str(doc[0].morph), doc[0]._.xpos_gloss) == ("Voice=Pass", "read")
    lemmas = summary.scores.lemmas
    assert (lemmas.words, lemmas.accuracy, lemmas.accuracy_of_words) == (2, 0.5, 0)
    assert "Lemmas: 50.0% right" in run("evaluate", summary.out, gold.path)


def test_tag_fills_what_conllu_lacks_and_replaces_no_lemma_or_gloss(built, write):
    rows = [
        row(1, "Tahun", "mine", "X", "A=B", "Gloss=own"),
        row(2, "tahun", "_", "_", misc="Note=1"),
    ]
    printed = run("tag", built.out, write("a.conllu", lines(rows)).path).splitlines()
    fields = [[line.split("\t")[n] for n in (2, 5, 9)] for line in printed[:2]]
    assert fields == [["mine", "A=B", "Gloss=own"], ["tahun", "_", "Note=1|Gloss=year"]]
    from_text = run("tag", built.out, write("a.txt", "Tahun.").path).splitlines()[2].split("\t")
    assert (from_text[2], from_text[9]) == ("tahun", "Gloss=year|SpaceAfter=No")


def test_a_rebuild_keeps_the_lemmatizer_out_or_refuses_to_lose_its_lessons(tmp_path):
    out = spacy_xpos.build(small_job(tmp_path), tmp_path / "tagger").out
    nlp = spacy.load(out)
    nlp.update([Example.from_dict(nlp.make_doc("Air"), {"lemmas": ["banyu"]})])
    nlp.to_disk(out)
    assert "xpos_lemmatizer that you trained" in run("build", out, out, code=1)
    nlp.remove_pipe("xpos_lemmatizer")
    nlp.to_disk(out)
    run("build", out, out)
    assert "xpos_lemmatizer" not in spacy.load(out).component_names


def test_a_mark_in_a_sheets_column_of_lemmas_is_no_lemma(write):
    def lemmas(*typed):
        rows = (f"w{n},,{x}" for n, x in enumerate(typed))
        sheet = write("a.csv", lines(["word,tags,lemma", "air,NOUN,", *rows]))
        return [form.lemma for form in read_corrections(sheet).forms]

    assert lemmas("x", "?", "same", "✓", "si") == ["si"]
    for typed, advice in [("NOUN", "column of tags"), ('"a, b"', "only"), ("#NAME?", "apostrophe")]:
        with pytest.raises(spacy_xpos.XposError, match=f"line 3: .*{advice}"):
            lemmas(typed)


def test_no_example_in_a_glossary_has_a_contact(tmp_path, write):
    own = write("own.txt", "Telepon zorblat di +62 812-3456-7890.\nSurati zorblit di a@b.org.\n")
    out = spacy_xpos.build(small_job(tmp_path), tmp_path / "tagger", monolingual=[own.path]).out
    spacy_xpos.glossary(out, tmp_path / "a.csv")
    written = (tmp_path / "a.csv").read_text("utf-8")
    assert "zorblat" in written and "3456" not in written and "b.org" not in written
