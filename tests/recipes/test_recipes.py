"""The recipes of the shipped models."""

import gzip
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import log_softmax
from support import ENGLISH, INDONESIAN, SAMPLE, lines, run

import spacy_xpos
from recipes.__main__ import app
from recipes.calibration import calibrate, prepare_cases
from recipes.lemma_chooser import fit_lemma_choosers, ranking_gradients
from recipes.parsing_networks import fit_parsing_networks
from recipes.profile_fitting import fit_ranking
from recipes.profiles import counted_word_order
from recipes.role_network import RoleNetworkLearner
from recipes.source_parsers import learn_parser_of_source
from recipes.training_set import TrainingSet, fit_calibrations
from spacy_xpos.constraints.calibration.shipped import CALIBRATIONS
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.lemmas.learning.chooser import CHOOSERS
from spacy_xpos.mapping.library import LIBRARY
from spacy_xpos.models.networks.fitting import fit_network
from spacy_xpos.models.networks.network import Network
from spacy_xpos.pipelines.assembly import bare_pipeline
from spacy_xpos.sources.table import built_in_source
from spacy_xpos.steps.methods import load_method
from spacy_xpos.steps.prepare.sources.models import source_model
from spacy_xpos.syntax.learning.shipped import PRIORS
from spacy_xpos.text.corpus import Corpus

pytestmark = pytest.mark.slow


def three_jobs(write, gold_licence):
    """The sample stands in for three languages."""
    write("a", lines(ENGLISH[:80])), write("b", lines(INDONESIAN[:80]))
    job = {
        "bitexts": [{"source": "a", "target": "b", "licence": "CC0"}],
        "gold": {"file": str(SAMPLE / "test.conllu"), "licence": gold_licence},
    }
    return [write(f"{x}.yml", json.dumps(job | {"lang": x})).path for x in ("jv", "su", "min")]


def test_a_calibration_is_learned_from_manifests(write, tmp_path):
    paths = three_jobs(write, gold_licence="CC BY-SA 4.0")
    assert "3 jobs in 3 languages" in calibrate(paths, tmp_path, tmp_path / "out.npz", steps=20)
    found = CALIBRATIONS.load(tmp_path / "out.npz")
    assert [calibration.left_out for calibration in found] == [["jv"], ["min"], ["su"], []]
    assert {len(calibration.estimates) for calibration in found} == {4}


@pytest.mark.parametrize("licence", ["CC BY-NC 4.0", "unknown"])
def test_a_calibration_is_learned_from_open_data_only(write, tmp_path, licence):
    with pytest.raises(spacy_xpos.XposError, match=r"openly licensed.*test\.conllu"):
        calibrate(three_jobs(write, licence), tmp_path, tmp_path / "out.npz")
    assert not (tmp_path / "out.npz").exists()


def test_a_held_out_language_has_no_weight_as_a_target_or_as_a_source(write, tmp_path):
    cases = prepare_cases(three_jobs(write, "CC0"), tmp_path, load_method())
    cases[1] = replace(cases[1], source_langs=("en", "jv"))
    weights = TrainingSet(cases, None).without(["jv"]).weights
    assert [part.any() for part in np.split(weights, 3)] == [False, False, True]


def test_neither_round_of_a_calibration_depends_on_the_gold_that_it_holds_out(write, tmp_path):
    cases = prepare_cases(three_jobs(write, "CC0"), tmp_path, load_method())
    changed = [replace(cases[0], tags=cases[0].tags[::-1]), *cases[1:]]
    folds, learner = [["jv"], ["su"], ["min"], []], RoleNetworkLearner(steps=5, members=1)
    before, after = (fit_calibrations(each, folds, learner) for each in (cases, changed))
    is_same = [
        CALIBRATIONS.to_bytes([a]) == CALIBRATIONS.to_bytes([b])
        for a, b in zip(before, after, strict=True)
    ]
    assert is_same == [True, False, False, False]


def test_ranking_finds_the_weights_that_ordered_the_pairs():
    gaps, weights = np.random.default_rng(0).normal(size=(300, 3)), np.array([3.0, 0.5, 1.0])
    gaps = np.concatenate([gaps, -gaps])
    np.testing.assert_allclose(fit_ranking(gaps, gaps @ weights, 1e-7), weights, rtol=0.02)


def test_word_order_is_counted_from_trees():
    words = [("NOUN", 5, "nsubj"), ("ADJ", 1, "amod"), ("NOUN", 5, "obj"), ("ADP", 3, "case")]
    tree = [
        ["", "", "", tag, "", "", str(head), kind]
        for tag, head, kind in [*words, ("VERB", 0, "root")]
    ]
    assert counted_word_order([tree]) == {
        "clause": "SOV",
        "adposition": "after",
        "genitive": "mixed",
        "adjective": "after",
        "demonstrative": "mixed",
    }


def test_profiles_are_computed_from_treebanks(data, tmp_path, monkeypatch):
    out = tmp_path / "profiles.npz"
    monkeypatch.setattr("recipes.profile_fitting._CANDIDATES", 20)
    monkeypatch.setattr("recipes.profile_fitting._LEFT_OUT_GROUPS", 4)
    monkeypatch.setattr(
        "recipes.profile_fitting.fit_network",
        lambda *examples, **options: fit_network(*examples, **options | {"steps": 20}),
    )
    with_trees = [data / "ud" / f"{name}-ud-dev.conllu.gz" for name in ("da_ddt", "wo_wtb")]
    without_trees = [tmp_path / f"{lang}.conllu.gz" for lang in ("da", "sa", "ta", "tt")]
    for path in without_trees:
        rows = gzip.decompress((data / "gold" / path.name).read_bytes())
        path.write_bytes(
            gzip.compress(re.sub(rb"(?m)^((?:.*?\t){6}).*?\t.*?\t", rb"\1_\t_\t", rows))
        )
    listed = [f"{path.name}\tCC BY-SA 4.0" for path in without_trees]
    (tmp_path / "SOURCES.tsv").write_text(lines(["file\tlicence", *listed]))
    output = run("profiles", *with_trees, *without_trees, data / "wals", out, app=app)
    assert "an earlier treebank: da.conllu.gz" in output
    library = LIBRARY.load(out)
    assert set(library.parameters) == {"", "da", "sa", "ta", "tt", "wo"}
    # WALS lacks Sanskrit, so it is no source. It is left out together with Danish.
    assert [profile.lang for profile in library.profiles] == ["da", "ta", "tt", "wo"]
    assert library.without("san")[1] is library.parameters["da"] is not library.parameters[""]
    assert library.profiles[1].word_order["clause"] == "SOV"
    assert library.licences["values.csv"] == "CC BY 4.0"


def test_the_english_tagger(data):
    nlp = bare_pipeline(source_model(built_in_source("en")).tagger, "en")
    assert spacy_xpos.evaluate(nlp, data / "ud/en_ewt-ud-dev.conllu.gz").accuracy_17 >= 0.945


@pytest.mark.parametrize(
    "command",
    ["source a", "profiles a b", "catalogue a", "own-names", "calibrate a b"],
)
def test_no_recipe_replaces_a_file_of_another_kind(command, write):
    mine = write("out", "My notes.").path
    assert "--overwrite" in run(*command.split(), mine, code=1, app=app)
    assert mine.read_text() == "My notes."


def test_the_gradient_of_ranking_matches_finite_differences():
    rng, sizes = np.random.default_rng(0), np.array([2, 3])
    network = Network(*(rng.standard_normal(shape) for shape in [(4, 1), (4, 5), (5, 1)]))
    x, right = rng.standard_normal((5, 4)), np.array([0, 1, 0.25, 0, 0.75])

    def loss():
        scores = network.forward(x)[1][:, 0]
        return -right @ np.concatenate([log_softmax(scores[:2]), log_softmax(scores[2:])]) / 2

    for layer, gradient in zip(
        network.layers, ranking_gradients(network, x, right, sizes), strict=True
    ):
        before = loss()
        layer[0, 0] += 1e-6
        assert (loss() - before) / 1e-6 == pytest.approx(gradient[0, 0], abs=1e-4)


def test_no_chooser_of_lemmas_depends_on_the_gold_that_it_holds_out(write, tmp_path):
    def fitted(ending):
        paths = three_jobs(write, "CC0")
        for path in paths:
            own = ending * (path.stem == "jv")
            rows = (
                f"1\t{x}\t{x.removeprefix(own)}\tNOUN" + "\t_" * 6 + "\n"
                for x in " ".join(INDONESIAN[:40]).split()
            )
            gold = {"file": str(write(f"{path.stem}.conllu", lines(rows)).path), "licence": "CC0"}
            path.write_text(json.dumps(json.loads(path.read_text()) | {"gold": gold}))
        fit_lemma_choosers(paths, tmp_path, tmp_path / "out.npz", steps=5)
        return CHOOSERS.load(tmp_path / "out.npz")

    before, after = fitted(""), fitted("me")
    is_same = {
        tuple(a.left_out): CHOOSERS.to_bytes([a]) == CHOOSERS.to_bytes([b])
        for a, b in zip(before, after, strict=True)
    }
    assert is_same == {("jv",): True, ("min",): False, ("su",): False, (): False}


def chains(sentences, step):
    """CoNLL-U in which each word hangs on the next, or with a `step` of -1 on the one before."""
    return "".join(
        lines(
            f"{n}\t{word}\t_\tNOUN\t_\t_\t{head}\t{'nmod' if head else 'root'}\t_\t_"
            for n, word in enumerate(words, 1)
            for head in [(n + step) % (len(words) + 1)]
        )
        + "\n"
        for words in map(str.split, sentences)
    )


def test_no_parsing_network_depends_on_the_gold_that_it_holds_out(write, tmp_path):
    def fitted(step):
        for path in (paths := three_jobs(write, "CC0")):
            gold = write(
                f"{path.stem}.conllu", chains(INDONESIAN[:9], step if path.stem == "jv" else 1)
            )
            own = {"gold": {"file": str(gold.path), "licence": "CC0"}}
            path.write_text(json.dumps(json.loads(path.read_text()) | own))
        fit_parsing_networks(paths, tmp_path, tmp_path / "out.npz", passes=1)
        return PRIORS.load(tmp_path / "out.npz")

    before, after = fitted(1), fitted(-1)
    is_same = [
        PRIORS.to_bytes([a]) == PRIORS.to_bytes([b]) for a, b in zip(before, after, strict=True)
    ]
    assert is_same == ["jv" in each.left_out for each in before] and sum(is_same) == 2


def test_a_sources_parser_learns_its_treebank(write):
    write("a.conllu", chains(INDONESIAN[:100], -1))
    job = {"lang": "id", "labelled": [{"file": "a.conllu", "licence": "CC0"}]}
    parser = learn_parser_of_source(read_manifest(write("job.yml", json.dumps(job)).path))
    text = Corpus.from_sentences([["Dia", "sudah", "makan", "nasi"]])
    assert parser.parse(text, np.array([10, 3, 15, 7])).trees.heads.tolist() == [0, 0, 1, 2]
