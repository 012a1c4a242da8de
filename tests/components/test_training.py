"""The components under spaCy's own ways of training, sourcing and packaging."""

import json
import zipfile

import pytest
import spacy
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.training.converters import conllu_to_docs
from support import INDONESIAN, ROOT, SAMPLE, small_job

import spacy_xpos
from spacy_xpos import XposError

GOLD = (SAMPLE / "test.conllu").read_text("utf-8")
# A convention that the built tagger does not follow.
SWAPPED = {"ADP": "SCONJ", "PRON": "DET"}


@pytest.fixture(scope="module")
def sentences():
    docs = conllu_to_docs(GOLD, n_sents=1, no_print=True)
    return [([token.text for token in doc], [token.pos_ for token in doc]) for doc in docs]


def docs_of(nlp, sentences, change=SWAPPED, **more):
    return [
        Doc(nlp.vocab, words, pos=[change.get(tag, tag) for tag in pos], **more)
        for words, pos in sentences
    ]


def examples(docs):
    return [Example(Doc(doc.vocab, [token.text for token in doc]), doc) for doc in docs]


def accuracy(nlp, docs):
    return nlp.evaluate(examples(docs))["pos_acc"]


def weights(nlp):
    return nlp.get_pipe("xpos_tagger").to_bytes()


def test_update_improves_a_tagger_whatever_the_batches(built, sentences):
    whole, in_batches = spacy.load(built.out), spacy.load(built.out)
    lessons, test = docs_of(whole, sentences[:30]), docs_of(whole, sentences[30:])
    before = accuracy(whole, test)
    whole.update(examples(lessons))
    assert accuracy(whole, test) > before + 0.11
    for batch in spacy.util.minibatch(lessons[::-1] * 2, 25):
        in_batches.update(examples(batch))
        in_batches("Saya membaca buku.")
    assert weights(in_batches) == weights(whole)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "tags"), [("type-crf", 12), ("type-hmm", 17)])
def test_a_tagger_of_any_method_learns_tags_that_its_dictionary_lacks(tmp_path, method, tags):
    job = small_job(tmp_path, dictionaries=[str(SAMPLE / "dictionary.tsv")])
    nlp = spacy.load(spacy_xpos.build(job, tmp_path / "out", method=method, tags=tags).out)
    assert nlp("Dia di rumah")[1].pos_ == "ADP"
    places = ["rumah", "pasar", "sekolah", "kota", "sini"]
    nlp.update(
        examples(docs_of(nlp, [(["Dia", "di", x], ["PRON", "PART", "NOUN"]) for x in places]))
    )
    assert nlp("Dia di rumah")[1].pos_ == "PART"


def test_a_tag_that_it_lacks_is_refused(built):
    nlp = spacy.load(built.out)
    with pytest.raises(XposError, match="cannot learn the tag 'NN'"):
        nlp.update(examples([Doc(nlp.vocab, ["buku"], tags=["NN"])]))


def test_training_another_component_leaves_ours_as_they_are(built):
    nlp = spacy.load(built.out)
    before = [pipe.to_bytes() for _, pipe in nlp.pipeline]
    docs = list(nlp.pipe(INDONESIAN[:10]))
    for number, doc in enumerate(docs):
        doc.cats = {"a": number % 2, "b": 1 - number % 2}
    nlp.add_pipe("textcat")
    nlp.initialize(lambda: examples(docs))
    nlp.update(examples(docs))
    assert [pipe.to_bytes() for _, pipe in nlp.pipeline[:-1]] == before
    for (_, pipe), then in zip(nlp.pipeline[:2], before, strict=False):
        pipe.initialize(lambda: examples(docs), replace=True)
        assert pipe.to_bytes() != then


@pytest.mark.slow
def test_spacy_train_fine_tunes_a_source_and_its_wheel_keeps_language_and_credits(
    built, nlp, sentences, tmp_path, untried_wheels
):
    lessons, test = docs_of(nlp, sentences[:30]), docs_of(nlp, sentences[30:])
    DocBin(docs=lessons).to_disk(corpus := str(tmp_path / "train.spacy"))
    paths = {"paths.base": str(built.out), "paths.train": corpus, "paths.dev": corpus}
    train(ROOT / "configs" / "spacy-fine-tune.cfg", tmp_path, overrides=paths | {"nlp.lang": "id"})
    tuned = spacy.load(tmp_path / "model-best")
    assert accuracy(tuned, test) > accuracy(nlp, test) + 0.11
    assert tuned.tokenizer.to_bytes() == nlp.tokenizer.to_bytes()
    assert tuned("Tahun")[0]._.xpos_gloss == "year"
    assert [chunk.text for chunk in tuned("Dia membaca buku.").noun_chunks][-1:] == ["buku"]

    other = spacy.blank("xx")
    other.add_pipe("xpos_tagger", source=tuned)
    other.to_disk(tmp_path / "other")
    wheel = spacy_xpos.package(tmp_path / "other", tmp_path / "wheels", name="tuned")
    assert wheel.name.startswith("id_tuned-")
    meta = json.loads(zipfile.ZipFile(wheel).read("id_tuned/meta.json"))
    credits = [(source["author"], source["license"]) for source in meta["sources"]]
    assert credits == [(source["author"], source["license"]) for source in nlp.meta["sources"]]
    origin = str(tuned.get_pipe("xpos_tagger").origin)
    assert "MIT" in origin and "dictionary.tsv" in str(nlp.meta) and "dictionary.tsv" not in origin


def trained_on(docs):
    nlp = spacy.blank("xx")
    for name in ("xpos_senter", "xpos_tagger", "xpos_mapper"):
        nlp.add_pipe(name)
    nlp.initialize(lambda: examples(docs))
    return nlp


def test_pos_is_the_same_with_and_without_fine_tags(nlp, sentences):
    plain, fine = docs_of(nlp, sentences, {}), docs_of(nlp, sentences, {})
    for doc in fine:
        for token in doc:
            token.tag_ = token.pos_[0] + str(len(token) % 3)
    with_fine = trained_on(fine)
    with_fine.update(examples(fine))  # as `spacy train` goes on to do
    with_fine = trained_on([]).from_bytes(with_fine.to_bytes())
    text = " ".join(INDONESIAN[:30])
    assert [x.pos_ for x in with_fine(text)] == [x.pos_ for x in trained_on(plain)(text)]
    assert with_fine(text)[0].tag_[-1].isdigit()


def test_a_file_without_heads_trains_as_well_as_one_with_sentences(nlp, sentences):
    converted = list(conllu_to_docs(GOLD, n_sents=1, no_print=True))
    assert len(list(converted[0].sents)) == len(converted[0])  # this is what spaCy makes of it
    as_converted = trained_on(converted)
    assert weights(as_converted) == weights(trained_on(docs_of(nlp, sentences, {})))
    assert len(list(as_converted("Saya membaca buku. Dia makan nasi.").sents)) == 2


@pytest.mark.parametrize("name", ["token_match", "infix_finditer"])
def test_spacys_tokenizer_settings_are_refused(nlp, name):
    with pytest.raises(XposError, match="add_exception"):
        setattr(nlp.tokenizer, name, None)


def test_a_tuned_wheel_has_none_of_the_builds_figures(built, sentences, tmp_path, untried_wheels):
    nlp = spacy.load(built.out)
    assert nlp.meta["performance"] and nlp.meta["xpos"]["estimated_accuracy"]
    nlp.update(examples(docs_of(nlp, sentences[:5])))
    nlp.to_disk(tmp_path / "tuned")
    spacy.load(tmp_path / "tuned").to_disk(tmp_path / "again")
    with zipfile.ZipFile(spacy_xpos.package(tmp_path / "again", tmp_path)) as wheel:
        meta = json.loads(wheel.read("id_xpos/meta.json"))
    assert not meta.get("performance") and not meta["xpos"]["estimated_accuracy"]
