"""Trees and noun chunks, from a build to Docs, CoNLL-U, scores and the report."""

import doctest
import pickle

import pytest
import spacy
from spacy.matcher import DependencyMatcher
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.training.converters import conllu_to_docs
from support import ENGLISH, INDONESIAN, lines, run, small_job
from ud_tools import validation_errors

import spacy_xpos
from spacy_xpos import XposError
from spacy_xpos.components import parser as component
from spacy_xpos.components.docs.multiword import mark_multiword_tokens
from spacy_xpos.components.docs.noun_chunks import make_noun_chunks
from spacy_xpos.formats.jobs.job_record import read_job
from spacy_xpos.formats.tagged.utterances import TaggedToken, TaggedWord
from spacy_xpos.formats.tagged.writers.conllu import format_sentence
from spacy_xpos.text.segmented import Token

pytestmark = pytest.mark.slow
MESSY = " Saya membaca buku.  Dia \u200b tidur di rumah.\n\n \n! ? Kami makan.\n"


def treebank(*sentences):
    """From sentences whose words are written as "word/TAG/head/relation"."""
    rows = ([word.split("/") for word in sentence.split()] for sentence in sentences)
    return "".join(
        lines(f"{n}\t{a}\t_\t{b}\t_\t_\t{c}\t{d}\t_\t_" for n, (a, b, c, d) in enumerate(x, 1))
        + "\n"
        for x in rows
    )


OWN_TREES = [
    f"{who}/PRON/2/nsubj {verb}/VERB/0/root {what}/NOUN/2/obl:arg"
    for who in ("Saya", "Dia", "Kami")
    for verb, what in (
        ("membaca", "buku"),
        ("makan", "nasi"),
        ("minum", "air"),
        ("melihat", "rumah"),
    )
]
SLIPS = [
    "Rahasia/NOUN/2/obj itu/DET/1/det",
    "Dia/PRON/l/nsubj makan/VERB/0/root",
    "Dia/PRON/2.0/nsbuj makan/VERB/0/ROOT",
]


@pytest.fixture(scope="module")
def summary(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trees")
    return spacy_xpos.build(small_job(folder, 300, parser=True), folder / "parser")


@pytest.fixture(scope="module")
def parser(summary):
    return spacy.load(summary.out)


def test_a_translation_gives_subjects_objects_and_an_honest_report(summary, parser):
    matcher, doc = DependencyMatcher(parser.vocab), parser("Mereka membaca buku itu.")
    below = [
        {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": x, "RIGHT_ATTRS": {"DEP": x}}
        for x in ("nsubj", "obj")
    ]
    matcher.add("clause", [[{"RIGHT_ID": "verb", "RIGHT_ATTRS": {"POS": "VERB"}}, *below]])
    assert [tokens for _, tokens in matcher(doc)] == [[1, 0, 2]]
    orders = {x["dependent"]: x["before"] for x in summary.details["parser"]["word_order"]}
    assert orders["adposition"] > 0.8 > 0.2 > orders["object"]
    report = summary.report.read_text("utf-8")
    assert report.count('<svg class="tree"') == 3 and "verb, then object" in report
    assert "drafts" in report and "no source trees" not in report and read_job(summary.out).parser


def test_the_examples_run(summary, monkeypatch):
    monkeypatch.chdir(summary.out.parent)
    failures, tries = doctest.testmod(component, verbose=False)
    assert tries and not failures


def test_the_sentences_stay_and_each_is_one_tree(parser):
    for text in (MESSY, "", " ", "!", " ".join(INDONESIAN[:9]), "dan buku " * 300):
        doc, unparsed = parser(text), next(parser.pipe([text], disable=["xpos_parser"]))
        assert [x.start for x in doc.sents] == [x.start for x in unparsed.sents]
        assert all(sum(x.dep_ == "ROOT" for x in each) == 1 for each in doc.sents)
        assert not any(x.head.pos_ == "PUNCT" and x.head.dep_ != "ROOT" for x in doc)


@pytest.mark.parametrize("paragraphs", [False, True])
def test_conllu_is_valid_and_spacy_converts_it(parser, write, tmp_path, paragraphs):
    text = write("a.txt", MESSY + lines(INDONESIAN[200:230]))
    spacy_xpos.tag(parser, text.path, out := tmp_path / "a.conllu", paragraphs=paragraphs)
    written = out.read_text("utf-8")
    assert "\t2\tnsubj\t" in written and not validation_errors(written)
    assert written.count("\t0\troot\t") == written.count("# sent_id")
    docs = list(conllu_to_docs(written, n_sents=1, no_print=True))
    assert [token.dep_ for token in docs[0]][:2] == ["nsubj", "ROOT"]


def test_the_words_of_a_fused_token_each_have_a_head(summary, write, tmp_path):
    def tokenize(text):
        doc = Doc(nlp.vocab, ["Dia", "membaca", "dth", "ini"])
        mark_multiword_tokens(doc, [Token(12, 15, ("di", "rumah"))])
        return doc

    (nlp := spacy.load(summary.out)).tokenizer = tokenize
    assert [(x.dep_, x.head.i) for x in nlp("")][2:] == [("obl", 1), ("det", 2)]
    spacy_xpos.tag(nlp, write("a.txt", "Dia membaca dth ini").path, out := tmp_path / "a.conllu")
    rows = [x.split("\t") for x in out.read_text().splitlines() if x[:1].isdigit()]
    assert [x[6] for x in rows] == ["2", "0", "_", "4", "2", "4"]
    assert not validation_errors(out.read_text())


def test_a_tree_that_is_there_stays_and_is_scored(parser, write, tmp_path):
    own, bare = (
        "Saya/PRON/2/nsubj:x makan/VERB/0/root nasi/NOUN/2/iobj",
        "Dia/PRON/_/_ makan/VERB/_/_",
    )
    path = write("a.conllu", treebank(own, bare)).path
    spacy_xpos.tag(parser, path, out := tmp_path / "b.conllu")
    found = [x.split("\t")[7] for x in out.read_text().splitlines() if x]
    assert found == ["nsubj:x", "root", "iobj", "nsubj", "root"]
    scores = spacy_xpos.evaluate(parser, path)
    assert scores.as_json()["trees"] == {"words": 3, "uas": 1, "las": 2 / 3} and "LAS" in str(
        scores
    )
    [gold] = conllu_to_docs(treebank(own), no_print=True)
    assert parser.evaluate([Example(parser.make_doc(gold.text), gold)])["dep_las"] == pytest.approx(
        2 / 3
    )
    DocBin(docs=[gold]).to_disk(tmp_path / "a.spacy")
    assert spacy_xpos.evaluate(parser, tmp_path / "a.spacy").trees == scores.trees


def test_labelled_relations_win_and_a_flawed_tree_is_pointed_out(write, tmp_path):
    file = write("a.conllu", treebank(*OWN_TREES, *SLIPS))
    run("build", small_job(tmp_path), out := tmp_path / "out")
    said = run("build", out, out, "--parser", "--labelled", file.path)
    assert "line 49: the heads of word 1 lead back" in said and "13 labelled tree(s)" in said
    assert "line 52: the head of word 1 is not a number" in said and "mean 'nsubj'?" in said
    nlp = spacy.load(out)
    assert nlp.get_pipe("xpos_parser").labels[-2:] == ("xcomp", "obl:arg")
    assert [token.dep_ for token in nlp("Kami makan buku")] == ["nsubj", "ROOT", "obl:arg"]
    assert "w rahasia" not in nlp.get_pipe("xpos_parser").state.vocabulary.keys
    run("build", out, out, "--no-parser")
    assert "xpos_parser" not in [*spacy.load(out).pipe_names, *(x.name for x in out.iterdir())]


def test_with_no_translation_it_works_from_the_tags_and_the_same_each_time(write, tmp_path):
    text = treebank(*(" ".join(x.rsplit("/", 2)[0] + "/_/_" for x in y.split()) for y in OWN_TREES))
    options = {"lang": "id", "labelled": [write("a.conllu", text).path], "parser": True}
    first, second = (spacy_xpos.build_from_files(tmp_path / name, **options) for name in "ab")
    assert "no source trees" in first.report.read_text("utf-8") and "the tags alone" in str(first)
    assert len({(x.out / "xpos_parser/model.npz").read_bytes() for x in (first, second)}) == 1
    assert [token.dep_ for token in spacy.load(first.out)("Dia makan air")] == [
        "nsubj",
        "ROOT",
        "obj",
    ]


def test_a_source_that_is_not_built_in_gives_the_trees_of_its_treebank(write, tmp_path):
    target = write("id.txt", lines(INDONESIAN[:30])).path
    english = "They/PRON/2/nsubj read/VERB/0/root the/DET/4/det book/NOUN/2/obj"
    summary = spacy_xpos.build_from_files(
        tmp_path / "out", lang="id", source=write("a.txt", lines(ENGLISH[:30])).path, target=target,
        source_lang="sco", source_tagger=write("a.conllu", treebank(english)).path, parser=True,
    )  # fmt: skip
    assert summary.details["parser"]["sources"] == ["sco"]


def test_noun_chunks_need_no_tree_and_survive_saving_and_processes(nlp):
    text, expected = "Mereka melihat rumah besar.", ["Mereka", "rumah besar"]
    copy = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    docs = [copy(text), pickle.loads(pickle.dumps(nlp))(text), *nlp.pipe([text] * 2, n_process=2)]
    assert [[chunk.text for chunk in doc.noun_chunks] for doc in docs] == [expected] * 4
    assert [chunk.text for chunk in docs[0][1:].noun_chunks] == expected[1:]
    assert [x.text for x in nlp(text.replace(" b", "\nb")).noun_chunks][1] == "rumah\nbesar"


@pytest.mark.parametrize("lang", ["xx", "de", "id"])
def test_with_a_tree_a_language_keeps_spacys_chunks_if_those_read_ud(lang):
    tree = {"pos": ["VERB", "NOUN", "ADP", "NOUN"], "heads": [0, 0, 3, 0]}
    tree["deps"] = ["ROOT", "obj", "case", "obl"]
    ours, plain = make_noun_chunks({})(spacy.blank(lang)), spacy.blank(lang)
    found = [x.text for x in Doc(ours.vocab, list("abcd"), **tree).noun_chunks]
    own = lang == "id" and [x.text for x in Doc(plain.vocab, list("abcd"), **tree).noun_chunks]
    assert found == (own or ["b", "d"]) and own != ["b", "d"]


def test_it_can_join_another_pipeline_and_says_what_it_lacks(parser):
    (other := spacy.blank("xx")).add_pipe("xpos_parser", source=parser)
    with pytest.raises(XposError, match="needs tags"):
        other("Dia makan")
    assert other(Doc(other.vocab, ["Dia", "makan"], pos=["PRON", "VERB"]))[0].dep_ == "nsubj"
    with pytest.raises(XposError, match="not trained"):
        spacy.blank("xx").add_pipe("xpos_parser")(other.make_doc("a"))


def test_features_are_written_in_uds_order():
    word = TaggedWord("dua", "NUM", "NUM", features="NumType=Card|Number=Plur")
    assert "Number=Plur|NumType=Card" in format_sentence(
        [], [TaggedToken("dua", [word], True, 0, 3)]
    )


def test_a_gloss_line_is_not_parsed(write, tmp_path):
    rows = "1\tDia\t_\t_\t_\t_\t_\t_\t_\tGloss=he\n2\tmakan\t_\t_\t_\t_\t_\t_\t_\tGloss=eat\n\n"
    options = {"lang": "id", "glossed": [write("a.conllu", rows * 3).path], "parser": True}
    assert not spacy_xpos.build_from_files(tmp_path / "out", **options).details["parser"]["sources"]
