"""Whole builds, on text as people type it. The files in inputs/typed are model-written."""

import json
import random
from functools import cache

import pytest
import spacy
from support import ENGLISH, INDONESIAN, INPUTS, SAMPLE, conllu, lines, model_bytes

import spacy_xpos
from benchmarks.typed import LETTERS, kept_whole
from spacy_xpos.errors import XposError
from spacy_xpos.formats.jobs.manifest import read_manifest

pytestmark = pytest.mark.slow
TYPED = INPUTS / "typed"


def build(folder, lang, **keys):
    folder.mkdir(exist_ok=True)
    (folder / "job.yml").write_text(json.dumps({"lang": lang, **keys}, default=str), "utf-8")
    return spacy_xpos.build(folder / "job.yml", folder / "tagger")


def tagged(pipeline, case, folder):
    """Each sentence as a list of (form, tag)."""
    out = folder / f"{case}.conllu"
    spacy_xpos.tag(pipeline, TYPED / case / "text.txt", out, paragraphs=True)
    sentences = out.read_text("utf-8").strip().split("\n\n")
    rows = [[x.split("\t") for x in each.split("\n") if x[0] != "#"] for each in sentences]
    return [[(row[1], row[3]) for row in sentence] for sentence in rows]


def forms(sentences):
    return [" ".join(form for form, _ in sentence) for sentence in sentences]


@pytest.fixture
def own_pairs(tmp_path):
    def build_and_tag(case, lang):
        summary = build(tmp_path, lang, bitexts=[{"file": TYPED / case / "pairs.tsv"}])
        return tagged(summary.out, case, tmp_path)

    return build_and_tag


@pytest.fixture(scope="module")
def from_news(data, tmp_path_factory):
    @cache
    def pipeline(lang):
        sides = {"source": data / "ntrex/en.txt.gz", "target": data / f"ntrex/{lang}.txt.gz"}
        return spacy.load(build(tmp_path_factory.mktemp(lang), lang, bitexts=[sides]).out)

    return pipeline


@pytest.mark.parametrize(
    ("case", "lang", "words"),
    [
        ("tone-punctuation", "kyf", ["-Mama", "=kiti", "'alileta"]),
        ("ascii-clicks", "naq", ["M||ee", "|ana", "=uleni"]),
        ("comma-as-letter", "str", ["alichu,ua"]),
        ("dot-in-word", "shs", ["n.goma"]),
        ("edge-apostrophe", "gel", ["'alamu", "mjini'"]),
    ],
)
def test_marks_that_are_letters_stay_in_their_words(own_pairs, tmp_path, case, lang, words):
    assert set(words) <= set(" ".join(forms(own_pairs(case, lang))).split())
    doc = spacy.load(tmp_path / "tagger")(" ".join(words) + ".")
    assert [token.is_alpha for token in doc] == [True] * len(words) + [False]


@pytest.mark.parametrize("name", LETTERS)
def test_marked_words_of_an_unseen_book_stay_whole(data, name):
    words, whole = kept_whole(data, name, LETTERS[name])
    assert words > 5000 and whole >= 99


def test_stated_letters_are_used_shown_and_kept_by_a_rebuild(tmp_path):
    sides = {"source": SAMPLE / "en.txt", "target": SAMPLE / "id.txt"}
    summary = build(tmp_path, "id", bitexts=[sides], letters=["=", "- :"])
    assert "- : =" in str(summary)
    again = spacy_xpos.build(summary.out, tmp_path / "again")
    doc = spacy.load(again.out)("Ni- ta:ka =ri ma: ko. Dia berkata: “Ya.”")
    assert " ".join(token.text for token in doc) == "Ni- ta:ka =ri ma: ko . Dia berkata : “ Ya . ”"


@pytest.mark.parametrize(("letters", "message"), [("ng'", "'n' is a letter"), ("", "quotes")])
def test_letters_must_be_marks(tmp_path, letters, message):
    with pytest.raises(XposError, match=f"line 1: .*{message}"):
        build(tmp_path, "id", letters=letters, monolingual=[SAMPLE / "id.txt"])


def test_angle_brackets_quote(own_pairs):
    sentences = own_pairs("angle-quotes", "swa")
    assert [sentence[0][0] for sentence in sentences] == ["Alisema", "Mama", "Mgeni"]
    assert {tag for each in sentences for form, tag in each if form[0] in "<>"} == {"PUNCT"}


def test_a_bar_stands_in_for_the_danda(own_pairs):
    assert [sentence[-1] for sentence in own_pairs("pipe-as-danda", "hi")] == [("|", "PUNCT")] * 2


def test_any_mark_can_stand_in_for_a_stop(tmp_path):
    (tmp_path / "id.txt").write_text(
        lines(x.lower().replace(".", " +") for x in INDONESIAN), "utf-8"
    )
    sides = {"source": SAMPLE / "en.txt", "target": "id.txt"}
    doc = spacy.load(build(tmp_path, "id", bitexts=[sides]).out)("dia pergi + kami makan +")
    assert [sentence[-1].pos_ for sentence in doc.sents] == ["PUNCT", "PUNCT"]


def test_a_footnote_stays_with_its_sentence(own_pairs):
    ends = [sentence.partition(" .")[2] for sentence in forms(own_pairs("footnote-marks", "swa"))]
    assert ends == [" [ 1 ]", " [ 2 ] [ 3 ]", "", " ¹", ""]


def test_each_emoji_is_a_symbol(own_pairs):
    symbols = [form for each in own_pairs("emoji-tags", "swa") for form, x in each if x == "SYM"]
    assert symbols == ["😂", "🙏", "👍🏽", "❤️", "❤️"]


def test_a_message_with_an_address_and_a_list(nlp, tmp_path):
    first, second, *items = tagged(nlp, "messy-text", tmp_path)
    assert [tag for _, tag in first].count("SYM") == 4
    assert ("https://a.co/x?y=1&z=(2)", "SYM") in second
    assert forms(items) == ["Belanja :", "1 . Beli beras", "2 . Beli gula"]


def test_symbols_and_the_web_follow_the_guidelines(nlp):
    doc = nlp("Harga $ 5 + 3 % kata @budi di a@b.org | #membaca")
    tags = [token.pos_ for token in doc if not token.text.isalnum()]
    assert tags == ["SYM", "SYM", "SYM", "PROPN", "SYM", "PUNCT", "VERB"]


def test_the_users_own_tags_for_symbols_come_first(tmp_path):
    (tmp_path / "own.conllu").write_text(conllu("naik/VERB 5/NUM %/NOUN"), "utf-8")
    sides = {"source": SAMPLE / "en.txt", "target": SAMPLE / "id.txt"}
    nlp = spacy.load(build(tmp_path, "id", bitexts=[sides], labelled=["own.conllu"]).out)
    assert [token.pos_ for token in nlp("% $")] == ["NOUN", "SYM"]
    nlp.update([spacy.training.Example.from_dict(nlp.make_doc("ya 😂"), {"pos": ["INTJ"] * 2})])
    assert [token.pos_ for token in nlp("🙏 $")] == ["INTJ", "SYM"]


@pytest.mark.parametrize(("case", "lang"), [("capitals", "swa"), ("no-diacritics", "ro")])
def test_a_habit_of_typing_changes_no_tag_and_no_norm(from_news, case, lang):
    first, *others = from_news(lang).pipe(
        (TYPED / case / "text.txt").read_text("utf-8").splitlines()
    )
    assert others
    for doc in others:
        assert [x.pos_ for x in doc] == [x.pos_ for x in first]
        assert [x.norm_ for x in doc[:6]] == [x.norm_ for x in first[:6]]


def test_sentences_are_found_in_lower_case(from_news, tmp_path):
    sentences = forms(tagged(from_news("ro"), "lower-case-sentences", tmp_path))
    assert len(sentences) == 4 and sentences[0].endswith("carte .")


def test_an_ordinal_ends_no_sentence(from_news, tmp_path):
    sentences = tagged(from_news("de"), "ordinal-stop", tmp_path)
    assert [sentence[0][0] for sentence in sentences] == ["Die", "Sie", "Im"]


def test_a_word_that_a_line_breaks_is_one_word(from_news, tmp_path):
    words = [word for each in tagged(from_news("ro"), "pdf-hyphens", tmp_path) for word in each]
    assert words.count(("aprobat", "VERB")) == 2 and ("pentru", "ADP") in words


def test_a_broken_word_keeps_a_hyphen_of_its_own(nlp, write, capsys):
    text = "Anak-\nanak mem-\r\nbaca buku."
    doc = nlp(text)
    assert doc.text == text
    assert [token.norm_ for token in doc] == ["anak-anak", "membaca", "buku", "."]
    spacy_xpos.tag(nlp, write("a.txt", text).path, paragraphs=True)
    assert "# text = Anak-anak membaca buku." in capsys.readouterr().out


def test_tag_undoes_escapes(from_news, tmp_path):
    first, second = tagged(from_news("swa"), "entities-when-tagging", tmp_path)
    assert first[0] == ('"', "PUNCT") and second[0][0] == "Ng'ombe"


def test_spellings_of_one_word_share_a_norm(from_news):
    assert len({token.norm_ for token in from_news("hau")("‘yan 'yan ƴan ’Yan")}) == 1


def with_invisible_marks(text, seed=0):
    chance = random.Random(seed)
    marks = ["\xad", "\u2060", "\u200e", "\ufeff"]
    return "".join(x + chance.choice(marks) * (x.isalpha() and chance.random() < 0.1) for x in text)


def test_invisible_marks_change_nothing_in_tagging(nlp):
    text = " ".join(INDONESIAN[:100])
    clean, marked = (
        [(x.norm_, x.pos_, x.is_alpha, x.is_sent_start) for x in nlp(each)]
        for each in (text, with_invisible_marks(text))
    )
    assert marked == clean


def test_invisible_marks_change_nothing_in_building(tmp_path):
    models = []
    for name, change in (("clean", str), ("marked", with_invisible_marks)):
        for lang, texts in (("en", ENGLISH), ("id", INDONESIAN)):
            (tmp_path / f"{name}.{lang}").write_text(change(lines(texts[:200])), "utf-8")
        sides = {"source": f"../{name}.en", "target": f"../{name}.id"}
        models.append(model_bytes(build(tmp_path / name, "id", bitexts=[sides]).out))
    assert models[0] == models[1]


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("Uni-\nEropa", "Uni-Eropa"),
        ("PBB-\nAmerika", "PBB-Amerika"),
        ("MEM-\nBACA", "MEMBACA"),
        ("Covid-\n19", "Covid-19"),
        ("e-\nmail", "e-mail"),
        ("https://x.id/foo-\nbar", "https://x.id/foo-bar"),
        ("anna-\nlena@x.id", "anna-lena@x.id"),
        ("caf&eacute; &#233; &notes;", "café é &notes;"),
    ],
)
def test_only_a_typesetters_hyphen_goes(nlp, write, capsys, typed, written):
    spacy_xpos.tag(nlp, write("a.txt", f"Itu {typed} juga.").path, paragraphs=True)
    assert f"# text = Itu {written} juga." in capsys.readouterr().out


@pytest.mark.parametrize(
    "marked",
    [
        "Rapat mulai pada\n14. april dan selesai pada\n20. mei di sana.",
        "Belanja:\n¦* beli beras\n¦* beli gula",
        "Belanja:\n¦a) beli beras\n¦b) beli gula",
        "Dia datang.[1, 2] ¦Kami pergi.[Cat. 1] ¦Mereka tidur.",
    ],
)
def test_lists_and_notes_are_told_from_wrapped_lines(nlp, marked):
    doc = nlp(marked.replace("¦", ""))
    assert "¦".join(sentence.text_with_ws for sentence in doc.sents) == marked


def test_edited_text_is_not_repaired(from_news):
    doc = from_news("ro")("Echipa sa a câștigat meciul.")
    assert [token.norm_ for token in doc] == [token.lower_ for token in doc]


def test_a_compound_may_be_wrapped(from_news):
    norms = [token.norm_ for token in from_news("vi")("Chính phủ đã công\nbố kế hoạch.")]
    assert "công bố" in norms


@pytest.mark.parametrize("written", ["“:=”", '":, ="', "[':', '=']"])
def test_letters_as_people_write_them(write, written):
    job = write("job.yml", f"lang: id\nletters: {written}\nmonolingual: {SAMPLE / 'id.txt'}")
    assert read_manifest(job.path).letters == ":="
