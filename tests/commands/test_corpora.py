"""`tag` and `count` on a linguist's own files, and builds from those."""

import csv
import gzip
import zipfile

import openpyxl
import pytest
import spacy
from field_files import FLEXTEXT, MARKUP, SRT, TOOLBOX, TWO_SPEAKERS, eaf
from lxml import etree
from support import DATA, INDONESIAN, PAIRS, conllu, lines, run
from ud_tools import validation_errors

import spacy_xpos
from spacy_xpos.formats.corpus import read_content
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.job_record import read_job
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.formats.tagged.writers import FORMATS
from spacy_xpos.formats.tagged.writers.flextext import CATEGORIES
from spacy_xpos.formats.tagsets.tag_names import TagNames
from spacy_xpos.formats.writing import spreadsheets
from spacy_xpos.pipelines import tagging_text
from spacy_xpos.text.tags import tag_bits

USFM = (
    "\\id MRK\n\\c 1\n\\s Judul\n\\p\n\\v 1-2 Saya \\w makan|x\\w*.\\f + catatan\\f* Dia tidur.\n"
)


@pytest.fixture
def tagged(nlp, write, tmp_path):
    def tag(content, name="in.txt", out="out.conllu", **options):
        spacy_xpos.tag(nlp, write(name, content).path, tmp_path / out, **options)
        return tmp_path / out

    return tag


@pytest.fixture
def folder(write):
    files = {
        "a.eaf": TWO_SPEAKERS,
        "b/c.flextext": FLEXTEXT,
        "b/d.txt": "Dia makan.\n",
        "b/d.srt": SRT,
    }
    files |= {
        "e.sfm": TOOLBOX,
        "MRK.usfm": USFM,
        "a.wav": b"\0\1",
        "f.txt.gz": gzip.compress(b"Air"),
    }
    first, *_ = (write(f"texts/{name}", content) for name, content in files.items())
    return first.path.parent


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def valid_elan(path):
    """Return the values of each tier as pympi reads them, once the schema has passed the file."""
    if (schema := DATA / "formats/elan/EAFv3.0.xsd.gz").exists():
        etree.XMLSchema(etree.fromstring(gzip.decompress(schema.read_bytes()))).assertValid(
            etree.parse(path)
        )
    document = pytest.importorskip("pympi").Eaf(path)
    return {
        x: [y[2] for y in document.get_annotation_data_for_tier(x)]
        for x in document.get_tier_names()
    }


def canonical(elements):
    return [etree.tostring(x, method="c14n") for x in elements]


def test_a_folder_comes_back_under_its_own_names_past_a_bad_file(built, folder, write):
    write("texts/b/broken.eaf", TWO_SPEAKERS[:900]), write("texts/old.doc", b"\xd0\xcf")
    out = folder / "tagged"
    for _ in range(2):  # the second run does not take its own output for texts
        said = run("tag", built.out, folder, out, code=1)
    assert "1 of 8 files" in said and "broken.eaf, line" in said and "old.doc" in said
    assert "of 7 file(s)" in said and "ELAN, tier orth@A, tier orth@B" in said
    assert sorted(x.relative_to(out).as_posix() for x in out.rglob("*.*")) == [
        "MRK.conllu", "a.eaf", "b/c.flextext", "b/d.srt.conllu", "b/d.txt.conllu", "e.conllu",
        "f.conllu",
    ]  # fmt: skip
    assert "one of the inputs" in run("tag", built.out, folder, folder, code=1)
    assert "Name a folder" in run("tag", built.out, folder, code=1)


def test_an_archive_is_a_folder_that_cannot_write_outside_its_output(nlp, tmp_path):
    with zipfile.ZipFile(packed := tmp_path / "a.zip", "w") as archive:
        for name in ("a/b.txt", "c.txt", "../d.txt", f"{tmp_path}/e.txt"):
            archive.writestr(name, "Air")
    spacy_xpos.tag(nlp, packed, tmp_path / "out")
    assert sorted(x.relative_to(tmp_path).as_posix() for x in tmp_path.rglob("*.conllu")) == [
        "out/a/b.conllu",
        "out/c.conllu",
    ]


def test_conllu_keeps_references_speakers_and_times_and_is_valid(nlp, folder, tmp_path):
    spacy_xpos.tag(nlp, folder, out := tmp_path / "all.conllu", probabilities=True)
    written = out.read_text("utf-8")
    assert not validation_errors(written) and "\\" not in written and "catatan" not in written
    facts = [
        "ref = b.1",
        "speaker = Asha",
        "start = 1.250",
        "end = 2.500",
        "translation = I read a book.",
    ]
    assert lines(f"# {fact}" for fact in facts) in written
    assert "# sent_id = MRK-MRK_1:1-2\n# text = Saya makan. Dia tidur.\n" in written
    again = next(x for x in read_content(File(out)).utterances if x.reference == "b.1")
    assert (again.title, again.speaker, again.times) == ("Buku", "Asha", (1250, 2500))


def test_the_probabilities_are_the_taggers_and_replace_earlier_ones(nlp, tagged):
    doc, tagger = nlp(INDONESIAN[0]), nlp.get_pipe("xpos_tagger")
    expected = [
        x[tagger.labels.index(y.tag_)] for x, y in zip(tagger.probabilities(doc), doc, strict=True)
    ]
    rows = rows_of(tagged(lines(INDONESIAN[:3]), out="a.csv"))[: len(doc)]
    assert [float(x["probability"]) for x in rows] == pytest.approx(expected, abs=0.001)
    first = tagged(INDONESIAN[0], probabilities=True).read_text("utf-8")
    assert f"UposProb={expected[0]:.3f}" in first
    assert "UposProb" not in tagged(first, "b.conllu").read_text("utf-8")


@pytest.mark.parametrize("paragraphs", [False, True])
def test_offsets_find_each_word_in_its_line(tagged, paragraphs):
    texts = ["Saya  makan,\tdia e\u0301 tidur. Kami pergi.", "", "Air."]
    rows = rows_of(tagged(lines(texts), out="a.csv", paragraphs=paragraphs))
    found = [texts[int(x["line"]) - 1][int(x["start"]) : int(x["end"])] for x in rows]
    assert found == [
        "Saya",
        "makan",
        ",",
        "dia",
        "e\u0301",
        "tidur",
        ".",
        "Kami",
        "pergi",
        ".",
        "Air",
        ".",
    ]
    assert rows[-1]["sentence"] == "32"[not paragraphs]


def test_elan_keeps_all_that_it_had_and_gains_tiers_for_each_speaker(tagged):
    path = tagged(TWO_SPEAKERS, "a.eaf", "b.eaf")
    before, after = etree.fromstring(TWO_SPEAKERS.encode()), etree.parse(path).getroot()
    own = canonical(before.iter("TIER", "TIME_ORDER", "LINGUISTIC_TYPE"))
    assert set(own) < set(canonical(after)) and "<!-- kept -->" in path.read_text("utf-8")
    tiers = valid_elan(path)
    assert "xpos-words@A" not in tiers and tiers["xpos-pos@A"][:3] == ["PRON", "VERB", "NOUN"]
    assert after.find("TIER[@TIER_ID='xpos-pos@A']").get("PARENT_REF") == "word@A"
    assert "".join(tiers["xpos-words@B"]) == f"Kamimelihatnya{MARKUP}"
    assert tiers["xpos-lemma@B"][0] == "kami" and tiers["xpos-gloss@A"][0] == "I"


def test_tagging_elan_again_replaces_our_tiers_unless_they_were_corrected(tagged):
    first = tagged(eaf(("tx", [(0, 9, "Saya makan.")])), "a.eaf", "b.eaf")
    again = tagged(first.read_bytes(), "c.eaf", "d.eaf")
    assert valid_elan(again) == valid_elan(first)
    corrected = first.read_bytes().replace(b">VERB<", b">ADJ<")
    assert valid_elan(path := tagged(corrected, "e.eaf", "f.eaf"))["xpos-pos@tx"][1] == "ADJ"
    assert valid_elan(path).keys() == valid_elan(first).keys()
    assert read_gold(File(path)).sentences[0].tags == ["PRON", "ADJ", "PUNCT"]
    rows = rows_of(tagged(corrected, "e.eaf", "g.csv"))
    assert [(x["tag"], x["probability"]) for x in rows][1] == ("ADJ", "")
    assert rows_of(tagged(first.read_bytes(), "c.eaf", "h.csv"))[1]["probability"]


def test_the_users_own_classes_come_first_and_ours_fill_their_gaps(tagged):
    content = eaf(
        ("tx", [(0, 9, "Saya makan"), (9, 19, "Dia tidur")]),
        ("words/tx", ["Saya makan", "Dia tidur"]),
        ("pos=words", ["adv"]),
    )
    gold = read_gold(File(tagged(content, "a.eaf", "b.eaf")))
    assert [x.tags for x in gold.sentences] == [["ADV", "VERB"], ["PRON", "VERB"]]
    assert [x["tag"] for x in rows_of(tagged(content, "a.eaf", "c.csv"))][:2] == ["ADV", "VERB"]
    flex = FLEXTEXT.replace(">Noun<", ">adv<")
    assert rows_of(tagged(flex, "a.flextext", "d.csv"))[0]["tag"] == "ADV"


def test_no_speaker_is_dropped_unsaid_or_read_twice(built, write, tmp_path):
    spoken = [(0, 9, "Saya makan air")]
    file = write("a.eaf", eaf(("tx", spoken), ("tx-cp", spoken), ("Asha", [(9, 19, "Kami pergi")])))
    said = run("tag", built.out, file.path, out := tmp_path / "a.csv")
    assert "but not Asha" in said and len(rows_of(out)) == 3
    assert "'Ahsa'" in run("tag", built.out, file.path, out, "--tier", "tx, Ahsa", code=1)
    run("tag", built.out, file.path, out, "--tier", "tx, Asha")
    assert rows_of(out)[-1]["speaker"] == "Asha"


def test_count_leaves_out_copies_its_own_list_marks_and_telephone_numbers(nlp, write):
    folder = write("c/a.txt", "Tahun 1990 [PAUSE] itu.\nAir +675 7123 4567.\n").path.parent
    spacy_xpos.tag(nlp, folder, folder / "tagged")
    for _ in range(2):
        assert spacy_xpos.count(nlp, folder, folder / "a.csv").files == 1
    assert {x["lemma"]: x["count"] for x in rows_of(folder / "a.csv")} == dict.fromkeys(
        ["tahun", "1990", "itu", "air"], "1"
    )
    assert spacy_xpos.count(nlp, folder, folder / "a.html").files == 1


def test_a_file_goes_into_a_folder_and_a_misleading_name_is_pointed_out(nlp, write, tmp_path):
    (folder := tmp_path / "out").mkdir()
    assert not spacy_xpos.tag(nlp, path := write("a.txt", "Air").path, folder).warnings
    assert (folder / "a.conllu").exists()
    assert "conllu" in spacy_xpos.tag(nlp, path, tmp_path / "a.docx").warnings[0]
    assert "csv" in spacy_xpos.tag(nlp, path, tmp_path / "a.eaf", format="csv").warnings[0]


def test_align_takes_one_file_that_has_both_languages(write, tmp_path):
    path = write("a.eaf", TWO_SPEAKERS).path
    spacy_xpos.align(path, path, tmp_path / "out", lang="id", tokenized=True)
    assert "I read a book. ||| Saya membaca buku.\n" in (tmp_path / "out.tokens").read_text("utf-8")


@pytest.mark.parametrize("name", ["formats/elan/sample", "narratives/dar/mc_sanzhi_tape"])
def test_a_genuine_elan_file_stays_valid(tagged, data, name):
    content = gzip.decompress((data / f"{name}.eaf.gz").read_bytes())
    path = tagged(content, "a.eaf", "b.eaf")
    kept = set(canonical(etree.parse(path).getroot()))
    assert all(x in kept for x in canonical(etree.fromstring(content)) if b"<HEADER" not in x)
    tiers = valid_elan(path)
    assert any(name.startswith("xpos-words") for name in tiers) == ("sanzhi" in name)
    assert next(values for name, values in tiers.items() if name.startswith("xpos-pos"))


def test_flextext_gains_guesses_in_the_users_own_terms(tagged):
    def words(path):
        found = etree.parse(path).iter("word")
        return [[(x.text, *x.get("analysisStatus", "")[:1]) for x in word] for word in found]

    path = tagged(FLEXTEXT, "a.flextext", "b.flextext")
    assert words(path) == [
        [("Tahun",), ("mine",), ("Noun",)],
        [("air",), ("water", "g"), ("Noun", "g")],
        [(".",)],
        [("Dia",), ("he", "g"), ("pro", "g")],
        [("makan",), ("eat", "g"), ("v", "g")],
        [(".",)],
    ]
    stale = path.read_bytes().replace(b">water<", b">fire<")
    assert words(tagged(stale, "d.flextext", "e.flextext")) == words(path)
    assert etree.parse(path).xpath("//language/@lang") == ["id", "en"]
    assert read_gold(File(path)).sentences[0].tags == ["NOUN", None, "PUNCT"]
    assert words(tagged(FLEXTEXT, "a.flextext", "c.flextext", as_approved=True))[1][1] == ("water",)
    assert all(TagNames().bits(name) & tag_bits([tag]) for tag, name in CATEGORIES.items())


def test_a_genuine_flextext_loses_nothing(tagged, data):
    content = gzip.decompress((data / "formats/flextext/apalai.flextext.gz").read_bytes())
    after = etree.parse(tagged(content, "a.flextext", "b.flextext"))
    guesses = after.xpath("//item[@analysisStatus]")
    assert len(guesses) > 50 and not after.xpath("//word[count(item[@type='pos']) > 1]")
    for guess in guesses:
        guess.getparent().remove(guess)
    trees = after.getroot(), etree.fromstring(content)
    assert (
        len({etree.canonicalize(etree.tostring(x).decode(), strip_text=True) for x in trees}) == 1
    )


@pytest.mark.parametrize("ending", ["eaf", "flextext"])
def test_other_texts_become_elan_and_flextext(tagged, ending):
    path = tagged(TOOLBOX, out=f"a.{ending}")
    first, second = read_content(File(path)).utterances
    assert (first.text, first.reference, first.speaker) == ("Saya membaca buku.", "b.1", "Asha")
    assert first.times == (1250, 2500) and list(second.translations.values()) == ["He sleeps."]
    assert ending != "eaf" or valid_elan(path)["xpos-pos@Asha"][0] == "PRON"


def test_the_users_text_stays_text_in_every_format(tagged):
    words = ["</s>", "=1+1", "a&b", "#N/A", "x\x01y", "_x0041_", "1-2"]
    title = '"><s a="'
    content = f"# newdoc id = {title}\n# speaker = {title}\n" + conllu(
        " ".join(f"{x}/X" for x in words)
    )
    out = {
        name: tagged(content, "in.conllu", f"a{x.suffix}", format=name)
        for name, x in FORMATS.items()
    }
    legal = [word.replace("\x01", "\ufffd") for word in words]
    text = etree.parse(out["vrt"]).getroot()
    assert (text.get("name"), text.get("id"), text[0].get("speaker")) == (title, "in_s_a", title)
    assert [line.split("\t")[0] for line in text[0].text.strip().split("\n")] == legal
    assert valid_elan(out["eaf"])[f"xpos-words@{title}"] == legal
    assert etree.parse(out["flextext"]).xpath("//word/item[1]/text()") == legal
    assert [x.rpartition("_")[0] for x in out["antconc"].read_text().split()] == words
    assert [x["word"] for x in rows_of(out["csv"])] == ["</s>", "'=1+1", *words[2:6], "'1-2"]
    cells = openpyxl.load_workbook(out["xlsx"]).active["D"]
    assert {x.data_type for x in cells} == {"s"} and [x.value for x in cells[1:5]] == words[:4]


def test_a_full_sheet_goes_on_in_another(tagged, monkeypatch):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 3)
    book = openpyxl.load_workbook(tagged("Saya makan air", out="a.xlsx"))
    assert [[x.value for x in sheet["D"]] for sheet in book] == [
        ["word", "Saya", "makan"],
        ["word", "air"],
    ]


def test_a_large_vocabulary_is_not_kept_and_changes_no_tag(
    built, tagged, write, tmp_path, monkeypatch
):
    expected = tagged(text := lines(INDONESIAN[:60])).read_bytes()
    monkeypatch.setattr(tagging_text, "_KEPT_WORDS", -1)
    monkeypatch.setattr(tagging_text, "_BATCH_CHARACTERS", 500)
    (nlp := spacy.load(built.out))("Saya makan.")
    size = len(nlp.vocab.strings)
    spacy_xpos.tag(nlp, write("a.txt", text).path, tmp_path / "b")
    assert (tmp_path / "b").read_bytes() == expected and len(nlp.vocab.strings) < size + 30


def test_count_lists_lemmas_with_their_forms_texts_and_an_example(built, write, tmp_path):
    write("c/b.txt", "Tahun itu.\nSurati tahun a@b.org.\n"), write("c/bad.eaf", "<?xml ?><")
    folder = write("c/a.flextext", FLEXTEXT).path.parent
    out = tmp_path / "a.csv"
    assert "1 of 3 files" in run("count", built.out, folder, out, code=1)
    first, *others = rows_of(out)
    assert [first[x] for x in ("lemma", "class", "count", "texts", "forms", "gloss")] == [
        "tahun", "NOUN", "3", "2", "tahun", "year",
    ]  # fmt: skip
    assert (first["example"], first["translation"]) == ("Tahun air.", "The year of water.")
    assert "PUNCT" not in {x["class"] for x in others} and "b.org" not in out.read_text("utf-8")
    run("count", built.out, folder / "b.txt", tmp_path / "a.xlsx")
    assert [x.value for x in openpyxl.load_workbook(tmp_path / "a.xlsx").active[2][:3]] == [
        "tahun",
        "NOUN",
        2,
    ]
    assert ".html" in run("count", built.out, folder, tmp_path / "a.txt", code=1)


@pytest.mark.slow
def test_a_build_from_elan_uses_its_glosses_and_remembers_the_tier(write, tmp_path):
    sources, targets = zip(*PAIRS[:40], strict=True)
    spoken = [(n * 10, n * 10 + 9, text) for n, text in enumerate([*targets, "zorblat"])]
    content = eaf(
        ("one", spoken), ("two", spoken), ("ft=one", sources),
        ("words/one", [None] * 40 + ["zor -blat"]), ("gloss=words", ["river", "-PL"]),
    )  # fmt: skip
    folder, out = write("c/a.eaf", content).path.parent, tmp_path / "tagger"
    assert "--tier" in run("build", out, "--lang", "id", "--bitext", folder, code=1)
    run("build", out, "--lang", "id", "--bitext", folder, "--tier", "one")
    assert spacy.load(out)("zorblat")[0]._.xpos_gloss == "river"
    assert read_job(out).bitexts[0].files[0].tier == "one" and "glossed words" in run("check", out)


def test_align_pairs_two_bibles_by_verse(write, tmp_path):
    def book(name, texts, first):
        return write(
            name,
            "\\id MRK\n\\c 1\n"
            + lines(f"\\v {n} {x}" for n, x in enumerate(texts, 1) if n >= first),
        ).path

    sources, targets = zip(*PAIRS[:20], strict=True)
    spacy_xpos.align(book("a", sources, 1), book("b", targets, 3), tmp_path / "out", tokenized=True)
    expected = [f"{source} ||| {target}" for source, target in PAIRS[2:20]]
    assert (tmp_path / "out.tokens").read_text("utf-8").splitlines() == expected
    assert len((tmp_path / "out").read_text().splitlines()) == 18
