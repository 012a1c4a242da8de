import numpy as np
import pytest
import spacy
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from support import INDONESIAN, ROOT, SAMPLE, conllu, lines, run

import spacy_xpos
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.tagged.treebank import read_gold, read_tokens

pytestmark = pytest.mark.slow

FINE = SAMPLE / "fine-tags.txt"
SENTENCES = [[token[1:3] for token in tokens] for tokens in read_tokens(File(FINE))[1]]
GOLD = [
    tag for sentence in read_gold(File(SAMPLE / "test.conllu")).sentences for tag in sentence.tags
]


def read_map(path):
    return dict(line.split("\t") for line in path.read_text("utf-8").splitlines())


def agreement(table):
    return np.mean(np.array([table[tag] for s in SENTENCES for _, tag in s]) == GOLD)


def docs(vocab):
    return [Doc(vocab, [word for word, _ in s], tags=[tag for _, tag in s]) for s in SENTENCES]


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.map"


def test_a_map_is_learned_and_shown(out):
    output = run("map", FINE, out, "--lang", "id", "--tags", 12)
    table = read_map(out)
    assert (table["benda"], table["kerja"], table["tanda"]) == ("NOUN", "VERB", ".")
    row = next(line.split() for line in output.splitlines() if line.startswith("depan"))
    assert row[3] == table["depan"] != row[4] and "di" in row[5:]
    assert "expect mistakes" in output


def test_without_cues_neither_the_words_nor_the_names_of_the_tags_matter(write, out):
    options = "--lang", "id", "--tags", 12, "--no-cues", "--order", "clause=SVO"
    assert "word order is known" not in run("map", FINE, out, *options)
    table = read_map(out)
    assert (table["benda"], table["kerja"]) == ("NOUN", "VERB")
    misleading = {"benda": "VERB", "kerja": "NOUN"}
    text = "\n".join("".join(f"x\t{misleading.get(tag, tag)}\n" for _, tag in s) for s in SENTENCES)
    run("map", write("blank.txt", text).path, out, *options)
    assert read_map(out) == {misleading.get(tag, tag): pos for tag, pos in table.items()}


def test_without_cues_pins_hold_and_words_are_refused(write, out):
    pins = write("pins.map", "benda\tADV\ntanda\tSYM\n").path
    learned = spacy_xpos.learn_map(FINE, out, lang="id", cues=False, pins=pins)
    assert (learned.table["benda"], learned.table["tanda"]) == ("ADV", "SYM")
    assert any("word order is known" in warning for warning in learned.warnings)
    with pytest.raises(spacy_xpos.XposError, match="never looks at the words"):
        spacy_xpos.learn_map(FINE, out, lang="id", cues=False, dictionaries=[FINE])


def test_evidence_improves_the_map(built, out):
    alone, listed, tagged = (
        agreement(spacy_xpos.learn_map(FINE, out, lang="id", **hints).table)
        for hints in ({}, {"dictionaries": [SAMPLE / "dictionary.tsv"]}, {"pipeline": built.out})
    )
    assert 0.9 < alone < min(listed, tagged) and min(listed, tagged) > 0.975


def test_pins_are_obeyed_and_kept(write, out):
    pins = write("pins.map", "benda\tADV\nabsent\tnoun\n")
    output = run("map", FINE, out, "--lang", "id", "--pins", pins, "--source", "wol")
    assert read_map(out).items() >= {"benda": "ADV", "absent": "NOUN"}.items()
    assert "corpus lacks: absent" in output and "'wo' as the source" in output


def test_word_order_chooses_the_source(write, out):
    facts = "--order", "clause=sov", "--order", "adposition=after"
    given = run("map", FINE, out, "--lang", "id", *facts)
    assert "'ja' as the source" in given or "'tr' as the source" in given
    write("languages.csv", "ID,Name,ISO639P3code\nx,Made up,ind\n")
    values = write("values.csv", "ID,Language_ID,Parameter_ID,Value\n1,x,81A,1\n2,x,85A,1\n")
    assert run("map", FINE, out, "--lang", "id", "--wals", values.path.parent) == given
    assert "WALS has no word order" in run("map", FINE, out, "--lang", "sw", "--wals", values)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--order", "clouse=SOV"], "Did you mean 'clause'"),
        (["--order", "adposition=left"], "Use one of: after, before"),
        (["--source", "sw"], "no source profile for 'sw'"),
        (["--wals", SAMPLE], "languages.csv: there is no such file"),
        (["--pins", SAMPLE / "manifest.yml"], "manifest.yml, line"),
    ],
)
def test_bad_options_leave_the_old_map(out, options, message):
    out.write_text("mine")
    assert message in run("map", FINE, out, "--lang", "id", *options, code=1)
    assert out.read_text() == "mine"


def test_an_empty_xpos_column_is_refused(write, out):
    treebank = write("a.conllu", conllu("Saya/PRON makan/VERB"))
    assert "line 1: the XPOS column is empty" in run("map", treebank, out, "--lang", "id", code=1)


def test_one_word_is_enough_not_to_crash(write, out):
    run("map", write("a", "./T\n"), out, "--lang", "id")
    assert list(read_map(out)) == ["T"]


def test_over_a_thousand_tags(write, out):
    rng = np.random.default_rng(0)
    text = lines(" ".join(f"{w}/{t}-{rng.integers(130)}" for w, t in s) for s in SENTENCES * 20)
    table = spacy_xpos.learn_map(write("a", text).path, out, lang="id").table
    assert len(table) > 1000
    assert {pos for tag, pos in table.items() if tag.startswith("tanda")} == {"PUNCT"}


def test_raw_text_gives_a_tagger(out, tmp_path):
    run("map", SAMPLE / "id.txt", out, "--lang", "id", "--induce", tmp_path / "tagger")
    doc = spacy.load(tmp_path / "tagger")(INDONESIAN[0])
    assert len(table := read_map(out)) == 30
    assert [token.pos_ for token in doc] == [table[token.tag_] for token in doc]
    scores = spacy_xpos.evaluate(tmp_path / "tagger", SAMPLE / "test.conllu")
    assert not scores.many_to_one and scores.accuracy_12 > 0.52  # all nouns would be 0.34


def test_spacy_train_learns_the_map(write, tmp_path):
    DocBin(docs=docs(spacy.blank("xx").vocab)).to_disk(corpus := tmp_path / "a.spacy")
    settings = {"lang": "id", "pins": str(write("pins", "seru\tINTJ\nbantu\tAUX\n"))}
    config = spacy.util.load_config(ROOT / "configs" / "spacy-train.cfg")
    config["initialize"]["components"]["xpos_mapper"] |= settings
    config.to_disk(tmp_path / "a.cfg", interpolate=False)
    with pytest.warns(UserWarning):
        paths = {"paths.train": str(corpus), "paths.dev": str(corpus)}
        train(tmp_path / "a.cfg", tmp_path / "model", overrides=paths)
    nlp = spacy.load(tmp_path / "model" / "model-best")
    assert nlp.get_pipe("xpos_mapper").state["bantu"] == "AUX"
    assert [token.pos_ for token in nlp("membaca buku.")] == ["VERB", "NOUN", "PUNCT"]


@pytest.mark.filterwarnings("ignore:xpos_mapper")
def test_it_learns_behind_spacys_tagger_from_untagged_text():
    spacy.util.fix_random_seed(0)
    nlp = spacy.blank("xx")
    nlp.add_pipe("tagger")
    examples = [Example(Doc(nlp.vocab, [t.text for t in doc]), doc) for doc in docs(nlp.vocab)]
    optimizer = nlp.initialize(lambda: examples)
    for _ in range(30):
        nlp.update(examples, sgd=optimizer)
    untagged = [Example(example.x, example.x) for example in examples]
    nlp.add_pipe("xpos_mapper").initialize(lambda: untagged, nlp=nlp, lang="id")
    doc = nlp(examples[0].x.copy())
    assert doc[-1].pos_ == "PUNCT" and nlp.get_pipe("xpos_mapper").state["benda"] == "NOUN"
