"""From raw text to sentences, words and tags, through whole builds."""

import json
import pickle
import random
import zipfile

import pytest
import spacy
from spacy.symbols import ORTH
from spacy.tokens import Doc, DocBin
from support import ENGLISH, INDONESIAN, ROOT, lines, run
from ud_tools import validation_errors

import spacy_xpos
from spacy_xpos import XposError

pytestmark = pytest.mark.slow

INPUTS = ROOT / "tests" / "inputs"
JOINED = {"dan": "wa", "di": "fi"}


def texts(doc):
    return "|".join(token.text for token in doc)


def rows(conllu):
    """The ID, FORM and UPOS of each line."""
    fields = (line.split("\t") for line in conllu.splitlines() if line[:1].isdigit())
    return [" ".join([row[0], row[1], row[3]]) for row in fields]


def manifest(write, target, *keys):
    write("en.txt", lines(ENGLISH[: len(target)]))
    write("target.txt", lines(target))
    job = ["lang: bjn", "bitexts: [{source: en.txt, target: target.txt}]", *keys]
    return write("job.yml", lines(job)).path


@pytest.mark.parametrize(
    ("name", "lang", "expected"),
    [("final-stop", "ml", "അവൻ|വന്നു|."), ("colon-as-letter", "moh", "Ioiánere|ne|kanà:taro|.")],
)
def test_three_pairs_are_enough_to_tokenize_rightly(name, lang, expected, tmp_path):
    spacy_xpos.build_from_files(tmp_path, lang=lang, bitext=INPUTS / name / "pairs.tsv")
    doc = spacy.load(tmp_path)((INPUTS / name / "text.txt").read_text("utf-8").strip())
    assert texts(doc) == expected and doc[-1].pos_ == "PUNCT"


def test_the_ethiopic_word_separator_is_punctuation_but_no_neighbour(nlp):
    doc = nlp((INPUTS / "ethiopic" / "text.txt").read_text("utf-8").strip())
    assert [doc[1].pos_, doc[3].pos_] == ["PUNCT", "PUNCT"]
    tagger = nlp.get_pipe("xpos_tagger")
    separated, spaced = (tagger.probabilities(nlp(f"Saya{mark}makan")) for mark in "፡ ")
    assert separated[[0, 2]] == pytest.approx(spaced)
    assert separated[1, tagger.labels.index("PUNCT")] == 1


def test_direction_marks_change_no_tag(nlp):
    marked = nlp("\u200fSaya membaca\u200e buku.\u200f \u200f")
    assert [token.pos_ for token in marked] == ["PRON", "VERB", "NOUN", "PUNCT", "SPACE"]


def test_a_lone_letter_that_was_never_seen_is_not_punctuation(nlp):
    assert "PUNCT" not in [token.pos_ for token in nlp("Saya makan ን و ж")]


def test_a_built_pipeline_finds_sentences_and_leaves_room_for_spacys(built):
    nlp = spacy.load(built.out)
    text = "Dia berkata, “Saya lapar.” Kami makan nasi. Apa kabar?"
    assert [len(sentence) for sentence in nlp(text).sents] == [8, 4, 3]
    nlp.add_pipe("sentencizer")
    assert len(list(nlp(text).sents)) == 3


def test_a_new_wheel_requires_a_release_that_can_load_it(built, tmp_path, untried_wheels):
    with zipfile.ZipFile(spacy_xpos.package(built.out, tmp_path)) as wheel:
        metadata = wheel.read("id_xpos-0.1.0.dist-info/METADATA").decode()
    assert f"Requires-Dist: spacy_xpos>={spacy_xpos.__version__}" in metadata
    assert spacy_xpos.__version__ != "0.1.0"


def test_exceptions_are_obeyed_and_saved(write, tmp_path):
    write("own.tsv", "Kab.\nJawa Tengah\nkubaca\tku baca\ndlm\tdi dalam\n")
    job = manifest(write, INDONESIAN[:40], "token_exceptions: own.tsv")
    assert "4 token exceptions" in spacy_xpos.check(job)
    nlp = spacy.load(spacy_xpos.build(job, tmp_path / "out").out)
    nlp.tokenizer.add_special_case("C++", [{ORTH: "C++"}])
    nlp.to_disk(tmp_path / "again")
    for copy in (spacy.load(tmp_path / "again"), pickle.loads(pickle.dumps(nlp))):
        doc = copy("Di Kab. Jawa Tengah (kubaca) C++ dlm kubacakan")
        assert texts(doc) == "Di|Kab.|Jawa Tengah|(|ku|baca|)|C++|dlm|kubacakan"
        assert [word["text"] for word in doc[8]._.xpos_words] == ["di", "dalam"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a\n\tb c\n", "line 2: this has no text"),
        ("del\tde\n", "line 1: 'del' cannot be the one word 'de'"),
        ("del\tde el\ndel\n", "line 2: 'del' has other words on line 1"),
        ("\n", "has no exceptions"),
    ],
)
def test_bad_exceptions_are_refused(write, content, message):
    write("own.tsv", content)
    with pytest.raises(XposError, match=message):
        spacy_xpos.check(manifest(write, INDONESIAN, "token_exceptions: own.tsv"))


@pytest.mark.parametrize(("text", "words"), [("", []), (" a", []), ("ab", "a b"), ("ab", ["c"])])
def test_a_bad_exception_is_refused_in_python(nlp, text, words):
    with pytest.raises(XposError, match="cannot be split"):
        nlp.tokenizer.add_exception(text, words)


def with_clitics(line):
    """Indonesian as if it wrote "and" and "in" as part of the next word."""
    for word, clitic in JOINED.items():
        line = line.replace(f" {word} ", f" {clitic}")
    return line


def test_clitics_are_found_and_tagged_but_split_only_on_request(write, tmp_path):
    job = manifest(write, list(map(with_clitics, INDONESIAN)))
    summary = spacy_xpos.build(job, tmp_path / "whole")
    assert {"wa=", "fi="} <= set(summary.details["clitics"]) and "Clitics" in str(summary)
    nlp = spacy.load(summary.out)
    doc = nlp("Ibu waanak bekerja firumah.")
    assert [token.pos_ for token in doc] == ["NOUN", "NOUN", "VERB", "NOUN", "PUNCT"]
    given_split = nlp(Doc(nlp.vocab, words=["Ibu", "wa", "anak", "tinggal", "fi", "rumah"]))
    assert [given_split[1].pos_, given_split[4].pos_] == ["CCONJ", "ADP"]
    asked = spacy_xpos.review(job, nlp, tmp_path / "sheet.csv", words=30)
    assert len(asked) == 30 and not {"wa", "fi", *summary.details["clitics"]} & set(asked)

    run("build", job, tmp_path / "split", "--split-clitics")
    doc = spacy.load(tmp_path / "split")("Dia tinggal firumah.")
    assert texts(doc) == "Dia|tinggal|fi|rumah|."
    assert [span.text for span in doc.spans["multiword_tokens"]] == ["firumah"]
    output = run("tag", tmp_path / "split", write("a.txt", "Dia tinggal firumah.\n"))
    assert rows(output)[2:5] == ["3-4 firumah _", "3 fi ADP", "4 rumah NOUN"]
    assert validation_errors(output) == ""


def test_a_frequent_word_that_only_looks_joined_keeps_its_own_tag(write, tmp_path):
    # "Is" now looks like the clitic "wa" on "yang", which is a still more frequent pronoun.
    target = [with_clitics(line).replace(" adalah ", " wayang ") for line in INDONESIAN]
    summary = spacy_xpos.build(manifest(write, target), tmp_path / "out")
    assert "wa=" in summary.details["clitics"]
    assert spacy.load(summary.out)("Dia wayang guru.")[1].pos_ in ("AUX", "VERB")


def test_an_answered_word_is_never_split(write, tmp_path):
    write("answers.csv", "word,tags\nfirumah,ADV\n")
    keys = "corrections: answers.csv", "split_clitics: true"
    job = manifest(write, list(map(with_clitics, INDONESIAN)), *keys)
    doc = spacy.load(spacy_xpos.build(job, tmp_path / "out").out)("tinggal firumah fikota")
    assert texts(doc) == "tinggal|firumah|fi|kota" and doc[1].pos_ == "ADV"


def treebank(count):
    """Sentences that end with a semicolon, in which "dlm" is fused and "-ku" is a word."""
    choose, blocks = random.Random(0).choice, []
    for _ in range(count):
        owned, place = choose(["buku", "anak", "ibu", "uang"]), choose(["rumah", "kota", "pasar"])
        fields = [
            ("1-2", f"{owned}ku", "_", "_"),
            ("1", owned, "NOUN", "_"),
            ("2", "ku", "PRON", "_"),
            ("3", "ada", "VERB", "_"),
            ("4-5", "dlm", "_", "_"),
            ("4", "di", "ADP", "_"),
            ("5", "dalam", "NOUN", "_"),
            ("6", place, "NOUN", "SpaceAfter=No"),
            ("7", ";", "PUNCT", "_"),
        ]
        body = ("\t".join([n, form, "_", tag, *"_____", misc]) for n, form, tag, misc in fields)
        blocks.append(lines([f"# text = {owned}ku ada dlm {place};", *body, ""]))
    return "".join(blocks)


def test_labelled_sentences_teach_tokens_words_and_sentence_ends(write, tmp_path):
    write("few.conllu", treebank(30))
    job = manifest(write, INDONESIAN[:100], "labelled: few.conllu")
    out = spacy_xpos.build(job, tmp_path / "out").out
    text = "ibuku ada dlm kota; anakku ada dlm pasar;"
    nlp = spacy.load(out)
    doc = nlp(text)
    assert doc.text == text and len(list(doc.sents)) == 2
    assert texts(doc[:6]) == "ibu|ku|ada|dlm|kota|;"
    words = [
        {"text": "di", "tag": "ADP", "pos": "ADP"},
        {"text": "dalam", "tag": "NOUN", "pos": "NOUN"},
    ]
    found = [{key: word[key] for key in words[0]} for word in doc[3]._.xpos_words]
    assert found == words and doc[3].pos_ == "NOUN"
    assert nlp.get_pipe("xpos_tagger").probabilities(doc).sum(axis=1) == pytest.approx(1, abs=1e-4)

    stored = DocBin(store_user_data=True, docs=[doc]).to_bytes()
    for copy in (*DocBin().from_bytes(stored).get_docs(nlp.vocab), *nlp.pipe([text], n_process=2)):
        assert json.loads(json.dumps(copy[3]._.xpos_words)) == doc[3]._.xpos_words
        assert len(copy.spans["multiword_tokens"]) == 4

    output = run("tag", out, write("a.txt", text), "--paragraphs")
    assert rows(output)[4:7] == ["4-5 dlm _", "4 di ADP", "5 dalam NOUN"]
    assert validation_errors(output) == ""
    scores = spacy_xpos.evaluate(nlp, write("gold.conllu", treebank(10)).path, raw=True).raw
    assert scores.words.f1 == scores.sentences.f1 == 1
