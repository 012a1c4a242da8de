import json
import pickle
import re
import unicodedata

import numpy as np
import pytest
import spacy
from support import ENGLISH, INDONESIAN, PAIRS, SAMPLE, conllu, lines, model_bytes, run

import spacy_xpos
from spacy_xpos import XposError
from spacy_xpos.pipelines.assembly import bare_pipeline
from spacy_xpos.sources.table import built_in_source
from spacy_xpos.steps.prepare.sources.models import source_model


@pytest.fixture
def build(write, tmp_path):
    """Builds from two lists of lines, with more manifest keys for the bitext and the job."""

    def build_lines(source, target, bitext="", job="lang: id", **options):
        write("source.txt", lines(source))
        write("target.txt", lines(target))
        manifest = f"{job}\nbitexts: [{{source: source.txt, target: target.txt, {bitext}}}]"
        return spacy_xpos.build(write("job.yml", manifest).path, tmp_path / "out", **options)

    return build_lines


def pos(summary, text):
    return " ".join(token.pos_ for token in spacy.load(summary.out)(text))


def test_the_sample_gives_a_good_tagger_and_an_account(built):
    assert built.scores.accuracy_17 > 0.855
    assert re.search(r"Pairs +(59\d|600) used.*Coverage.*Accuracy.*Next", str(built), re.DOTALL)
    assert not built.warnings
    text = (built.out / "meta.json").read_text("utf-8")
    meta = json.loads(text)
    assert meta["performance"]["accuracy_17"] == pytest.approx(built.scores.accuracy_17)
    assert meta["xpos"]["bitexts"][0]["name"] == "en.txt + id.txt"
    assert meta["xpos"]["settings"]["learner"]["l2"] > 0
    assert meta["xpos"]["versions"]["spacy"] == spacy.__version__
    assert str(SAMPLE.parent) not in text


@pytest.mark.slow
def test_windows_files_and_no_gold_give_the_very_same_model(built, write, tmp_path):
    source = write("en.txt", "\r\n".join(ENGLISH), "utf-16")
    target = write("id.txt", unicodedata.normalize("NFD", " \r\n".join(INDONESIAN)), "utf-8-sig")
    files = ["--source", source, "--target", target, "--dictionary", SAMPLE / "dictionary.tsv"]
    output = run("build", tmp_path / "out", "--lang", "ind", *files)
    assert model_bytes(tmp_path / "out") == model_bytes(built.out)
    assert "Aligning words" in output


@pytest.mark.slow
def test_twelve_tags(tmp_path):
    summary = spacy_xpos.build(SAMPLE / "manifest.yml", tmp_path / "out", tags=12)
    token = spacy.load(summary.out)("Saya makan.")[-1]
    assert (token.tag_, token.pos_) == (".", "PUNCT")
    assert summary.scores.accuracy_17 is None and summary.scores.accuracy_12 > 0.87


def test_a_language_unknown_to_spacy_keeps_its_code_and_tokenizer(build):
    nlp = spacy.load(build(ENGLISH[:50], INDONESIAN[:50], job="lang: bjn").out)
    assert nlp.meta["lang"] == "bjn"
    for copy in (nlp, pickle.loads(pickle.dumps(nlp))):
        assert [token.text for token in copy("'anak-anak ma'af.")] == ["'anak-anak", "ma'af", "."]


def test_tokenized_text_stays_as_it_is(build):
    summary = build(ENGLISH[:50], INDONESIAN[:50], job="lang: id\ntokenized: true")
    assert [token.text for token in spacy.load(summary.out)("a.b, c")] == ["a.b,", "c"]


@pytest.mark.slow
def test_unusable_pairs_are_counted(build):
    long = [" ".join(side[:110]) for side in (ENGLISH, INDONESIAN)]
    extra = [("a", ""), ("Same", "same"), PAIRS[0], ("a " * 2500, "b " * 2500), long]
    reading = build(*zip(*PAIRS[:60], *extra, strict=True)).details["bitexts"][0]
    reasons = ["empty on one side", "untranslated", "duplicates", "over 2,000 tokens"]
    assert reading["skipped"] == dict.fromkeys(reasons, 1)
    assert list(reading["first_skipped"].values()) == [61, 62, 63, 64]
    assert reading["used"] == 61


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["missing line", "stray blank", "shuffled stretch"])
def test_drift_is_named_and_left_out_though_the_totals_agree(build, kind):
    source, target = list(ENGLISH), list(INDONESIAN)
    if kind == "missing line":
        del target[200], source[300]
    elif kind == "stray blank":
        target.insert(200, "")
        source.insert(300, "")
    else:  # lengths still match, so only the links can tell
        order = sorted(range(200, 300), key=lambda n: len(target[n]))
        for n, other in zip(order, order[1:] + order[:1], strict=True):
            target[n] = INDONESIAN[other]
    summary = build(source, target)
    first, last = re.search(r"target\.txt, line (\d+):.* line (\d+)", summary.warnings[0]).groups()
    assert abs(int(first) - 201) <= 5 and abs(int(last) - 300) <= 5
    assert 90 <= summary.details["bitexts"][0]["skipped"]["out of step"] <= 110


@pytest.mark.parametrize("shift", [1, 50])
def test_files_that_are_out_of_step_throughout_are_refused(build, shift):
    with pytest.raises(XposError, match=r"line \d: the two sides fall out of step"):
        build(ENGLISH, np.roll(INDONESIAN, shift))


@pytest.mark.slow
def test_single_mistranslations_are_left_out(build):
    target = list(INDONESIAN)
    for n in range(10, 600, 30):
        target[n] = INDONESIAN[n - 300]
    summary = build(ENGLISH, target)
    assert 18 <= summary.details["bitexts"][0]["skipped"]["that seem mistranslated"] <= 22
    assert not summary.warnings


@pytest.mark.slow
def test_given_links_and_source_tags_are_used(build, write):
    source = conllu(*(f"a{n}/INTJ b{n}/SYM" for n in range(30))).splitlines()
    target = [f"x{n}q y{n}z" for n in range(30)]
    write("links", "0-1 1-0\n" * 30)
    assert pos(build(source, target, "links: links, source_lang: fr"), "x1q y1z") == "SYM INTJ"
    write("links", "0-1 1-0\n" * 29 + "0-2\n")
    with pytest.raises(XposError, match="links, line 30: the link 0-2 does not fit"):
        build(source, target, "links: links")


@pytest.mark.slow
def test_a_treebank_can_tag_the_source(build):
    job = f"lang: en\ntaggers: {{id: '{SAMPLE / 'test.conllu'}'}}"
    summary = build(INDONESIAN, ENGLISH, "source_lang: id", job)
    assert pos(summary, "We live in cities.") == "PRON VERB ADP NOUN PUNCT"


@pytest.mark.slow
def test_a_pipeline_can_tag_the_source(build, tmp_path):
    bare_pipeline(source_model(built_in_source("en")).tagger, "en").to_disk(tmp_path / "english")
    summary = build(ENGLISH, INDONESIAN, job=f"lang: id\ntaggers: {{en: '{tmp_path / 'english'}'}}")
    assert pos(summary, "Kami tinggal di kota.") == "PRON VERB ADP NOUN PUNCT"


@pytest.mark.parametrize(
    ("bitext", "job", "message"),
    [
        ("source_lang: de", "lang: id", r"\(de\), has no tagger"),
        ("", "lang: id\ntaggers: {en: not_installed}", "not_installed: .* cannot be loaded"),
        ("", "lang: id\ngold: source.txt", "source.txt, line 1"),
        ("", "lang: id\ndictionaries: [source.txt]", "unknown tags"),
    ],
)
def test_bad_input_stops_a_build_before_any_long_work(build, monkeypatch, bitext, job, message):
    monkeypatch.setattr("spacy_xpos.steps.prepare.learn_segmentation", None)
    with pytest.raises(XposError, match=message):
        build(ENGLISH[:50], INDONESIAN[:50], bitext, job)


def test_the_sample_tagger_on_a_real_treebank(data, nlp):
    assert spacy_xpos.evaluate(nlp, data / "ud/id_gsd-ud-dev.conllu.gz").accuracy_17 > 0.832


@pytest.mark.slow
def test_a_small_case(data, tmp_path):
    summary = spacy_xpos.build(data / "suites/small/de.yml", tmp_path / "de")
    assert summary.scores.accuracy_17 > 0.868
    assert not summary.warnings
