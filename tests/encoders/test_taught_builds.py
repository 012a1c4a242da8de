"""Builds with an encoder, and their pipelines. These tests need the extra `encoder`."""

import json
import pickle
import shutil
import subprocess
import sys
import zipfile

import pytest
import spacy
from support import (
    ENGLISH,
    INDONESIAN,
    RELEASE_2,
    ROOT,
    SAMPLE,
    assert_same_analyses,
    lines,
    model_bytes,
    run,
)

import spacy_xpos
from recipes.teaching import fit_teaching
from spacy_xpos.components.states import encoder_tagger as encoder_model
from spacy_xpos.constraints.teaching.shipped import HEADS, JUDGES
from spacy_xpos.encoders.encoder import Encoder
from spacy_xpos.encoders.finding import EXAMPLE_ENCODER
from spacy_xpos.steps.encode import reader as encoder_reader

pytestmark = pytest.mark.slow

MBERT = "google-bert/bert-base-multilingual-cased"
MANIFEST, GOLD = SAMPLE / "manifest.yml", SAMPLE / "test.conllu"


def tags(nlp, **options):
    return [[token.pos_ for token in doc] for doc in nlp.pipe(INDONESIAN[:40], **options)]


def python(code, *arguments, cwd=None):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.fixture(scope="module")
def head(tiny, tmp_path_factory):
    """It is fitted on the language itself, since the tiny encoder knows no other."""
    path = tmp_path_factory.mktemp("head") / "head.npz"
    assert "--encoder-head" in run("fit-head", tiny, GOLD, path)
    return path


@pytest.fixture(scope="module")
def kept(tiny, head, tmp_path_factory):
    """The encoder's own folder is gone after the build."""
    folder = tmp_path_factory.mktemp("kept")
    copy = shutil.copytree(tiny, folder / "mine")
    options = {"encoder": copy, "encoder_head": head, "keep_encoder": True}
    summary = spacy_xpos.build(MANIFEST, folder / "id", **options)
    shutil.rmtree(copy)
    assert summary.details["encoder"]["weight"] > 0
    return summary


def test_xlm_r_teaches_a_pipeline_that_runs_without_torch(real, built, tmp_path):
    summary = spacy_xpos.build(MANIFEST, tmp_path / "id", encoder=real(EXAMPLE_ENCODER))
    assert summary.scores.accuracy_17 > built.scores.accuracy_17
    assert summary.details["encoder"]["head"] == "shipped" and not summary.warnings
    taught, untaught = (each.details["estimated_accuracy"] for each in (summary, built))
    assert taught[0] > untaught[0]
    assert "100% of its full weight" in str(summary)
    assert "100% of its full weight" in summary.report.read_text("utf-8")
    code = (
        "import sys; sys.modules.update(torch=None, transformers=None); import spacy;"
        "nlp = spacy.load(sys.argv[1]); print(*(x.pos_ for x in nlp('Saya membaca buku.')))"
    )
    assert python(code, summary.out) == "PRON VERB NOUN PUNCT"


def test_xlm_r_tags_plain_text_and_is_named_by_the_wheel(real, tmp_path):
    options = {"encoder": real(EXAMPLE_ENCODER), "keep_encoder": True, "gold": GOLD}
    summary = spacy_xpos.build_from_files(
        tmp_path / "id", lang="id", target=SAMPLE / "id.txt", **options
    )
    assert summary.scores.accuracy_17 > 0.85 and not summary.warnings
    wheel = spacy_xpos.package(summary.out, tmp_path)
    metadata = zipfile.ZipFile(wheel).read("id_xpos-0.1.0.dist-info/METADATA").decode()
    assert "Requires-Dist: spacy_xpos[encoder]>=" in metadata and wheel.stat().st_size < 5e6
    assert f"{EXAMPLE_ENCODER} at revision e73636d4" in metadata


def test_a_language_that_xlm_r_does_not_know_gets_a_warning(real, write, tmp_path):
    cipher = str.maketrans("aeioubcdfghjklmnprstwy", "yuaeiwcbgfkhjmlpnsrdtq")
    text = write("text.txt", lines(INDONESIAN[:150]).translate(cipher)).path
    options = "--lang", "und", "--target", text, "--encoder", real(EXAMPLE_ENCODER)
    assert "seems not to know this language" in run("build", tmp_path / "out", *options)


def test_mbert_learns_a_head_from_the_two_sides(real, built, tmp_path):
    summary = spacy_xpos.build(MANIFEST, tmp_path / "id", encoder=real(MBERT), keep_encoder=True)
    assert summary.details["encoder"]["head"] == "build"
    assert 0 < summary.details["encoder"]["weight"] <= 0.3
    assert summary.scores.accuracy_17 > built.scores.accuracy_17


def test_a_stored_head_and_a_stored_pipeline_still_run(real, tmp_path, monkeypatch):
    import torch

    # The stored probabilities are from float32, and bfloat16 moves them by up to 0.004.
    monkeypatch.setattr("spacy_xpos.encoders.encoder._best_device", lambda: ("cpu", torch.float32))
    monkeypatch.setattr(encoder_model, "_loaded", encoder_model._loaded.__wrapped__)
    then = json.loads((RELEASE_2 / "expected.json").read_bytes())["encoder"]
    options = {"encoder": real(MBERT), "encoder_head": RELEASE_2 / "encoder" / "head.npz"}
    assert_same_analyses(spacy.load(RELEASE_2 / "encoder" / "kept"), then)
    summary = spacy_xpos.build_from_files(
        tmp_path / "id", lang="id", target=SAMPLE / "id.txt", **options
    )
    assert spacy_xpos.evaluate(summary.out, GOLD).accuracy_17 > 0.85


def test_a_build_without_an_encoder_does_not_import_transformers(tiny, tmp_path):
    code = (
        "import sys, spacy_xpos; spacy_xpos.build(*sys.argv[1:]);"
        "print({'transformers', 'huggingface_hub'} & set(sys.modules))"
    )
    assert python(code, MANIFEST, tmp_path / "id") == "set()"


def test_a_kept_encoder_saves_loads_and_works_in_several_processes(kept, tmp_path):
    nlp = spacy.load(kept.out)
    expected = tags(nlp)
    assert nlp.pipe_names == ["xpos_senter", "xpos_tagger", "xpos_mapper", "xpos_lemmatizer"]
    assert tags(nlp, n_process=2, batch_size=8) == expected
    assert tags(pickle.loads(pickle.dumps(nlp))) == expected
    assert tags(nlp.from_bytes(nlp.to_bytes())) == expected
    nlp.to_disk(tmp_path / "again")
    assert tags(spacy.load(tmp_path / "again")) == expected
    assert [token.tag_ for token in nlp(" ")] == ["_SP"] and not len(nlp(""))
    assert str(kept.out.parent) not in (kept.out / "meta.json").read_text("utf-8")


def test_a_kept_encoder_changes_the_probabilities(kept, nlp):
    doc = nlp.make_doc(INDONESIAN[0])
    with_encoder = spacy.load(kept.out).get_pipe("xpos_tagger").probabilities(doc)
    assert with_encoder.sum(axis=1) == pytest.approx(1, abs=1e-5)
    assert with_encoder != pytest.approx(nlp.get_pipe("xpos_tagger").probabilities(doc), abs=1e-3)


def test_the_wheel_of_an_encoder_from_a_folder_holds_it(kept, tmp_path):
    zipfile.ZipFile(spacy_xpos.package(kept.out, tmp_path)).extractall(tmp_path / "site")
    code = "import id_xpos; print(*(x.pos_ for x in id_xpos.load()('Saya membaca buku.')))"
    assert python(code, cwd=tmp_path / "site") == "PRON VERB NOUN PUNCT"


def test_other_weights_are_noticed(kept, head, tmp_path):
    pipeline = shutil.copytree(kept.out, tmp_path / "id")
    changed = pipeline / "xpos_tagger" / "encoder"
    with (changed / "model.safetensors").open("ab") as weights:
        weights.write(b" ")
    with pytest.raises(spacy_xpos.XposError, match="not the weights of mine"):
        spacy.load(pipeline)
    with pytest.raises(spacy_xpos.XposError, match="this head was fitted for tiny bert"):
        spacy_xpos.build(MANIFEST, tmp_path / "out", encoder=changed, encoder_head=head)


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize("data", ["bitexts", "monolingual"])
def test_answers_win(tiny, head, write, tmp_path, data, keep):
    texts = {"source": str(SAMPLE / "en.txt"), "target": str(SAMPLE / "id.txt")}
    job = {
        "lang": "id",
        data: [texts if data == "bitexts" else texts["target"]],
        "corrections": [str(write("answers.csv", "word,tags\nsaya,INTJ\n").path)],
        "encoder": str(tiny),
        "encoder_head": str(head),
        "keep_encoder": keep,
    }
    summary = spacy_xpos.build(write("job.yml", json.dumps(job)).path, tmp_path / "id", tags=12)
    assert spacy.load(summary.out)("Saya membaca buku.")[0].tag_ == "X"


def test_labelled_sentences_alone_give_an_encoder_its_head(tiny, write, tmp_path):
    job = {"lang": "id", "labelled": [str(GOLD)], "encoder": str(tiny), "keep_encoder": True}
    summary = spacy_xpos.build(write("job.yml", json.dumps(job)).path, tmp_path / "id")
    assert summary.details["encoder"]["head"] == "build"
    # This only shows that it fits its lessons. Given the folder, `evaluate` would refuse them.
    assert spacy_xpos.evaluate(spacy.load(summary.out), GOLD).accuracy_17 > 0.97


def test_plain_text_needs_a_head(tiny, tmp_path):
    options = "--lang", "id", "--target", SAMPLE / "id.txt", "--encoder", tiny
    assert "has no head" in run("build", tmp_path / "id", *options, code=1)


def test_an_interrupted_build_keeps_the_encoders_work(tiny, tmp_path, monkeypatch):
    read, calls = Encoder.__call__, []

    def interrupted(encoder, text):
        calls.append(len(text.ids))
        if len(calls) == 3:
            raise KeyboardInterrupt
        return read(encoder, text)

    monkeypatch.setattr(encoder_reader, "_PART_TOKENS", 200)
    monkeypatch.setattr(Encoder, "__call__", interrupted)
    options = "--encoder", tiny, "--set", "teacher.max_pieces=3000"
    run("build", MANIFEST, tmp_path / "resumed", *options, code=130)
    assert "has already read 2 of" in run("build", MANIFEST, tmp_path / "resumed", *options)
    resumed_calls = len(calls)
    summary = spacy_xpos.build(
        MANIFEST, tmp_path / "whole", encoder=tiny, settings={"teacher.max_pieces": 3000}
    )
    assert resumed_calls - 1 == len(calls) - resumed_calls  # only the broken call was repeated
    assert model_bytes(tmp_path / "resumed") == model_bytes(tmp_path / "whole")
    assert summary.details["encoder"]["tokens"] < len(" ".join(INDONESIAN).split())
    assert not list(tmp_path.glob(".*"))  # no work is left behind


def test_the_project_takes_an_encoder(tiny, head, kept, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "assets" / "sample")
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    shutil.copy(ROOT / "project.yml", tmp_path)
    shutil.copytree(tiny, tmp_path / "mine")
    variables = [
        "--vars.encoder",
        "mine",
        "--vars.encoder_head",
        head,
        "--vars.keep_encoder",
        "true",
    ]
    code = "from spacy.cli import setup_cli; setup_cli()"
    python(code, "project", "run", "all", ".", *variables, cwd=tmp_path)
    assert tags(spacy.load(tmp_path / "output" / "pipeline")) == tags(spacy.load(kept.out))
    assert "encoder" in json.loads((tmp_path / "output/pipeline/meta.json").read_bytes())["xpos"]


def test_the_recipe_holds_out_every_language(tiny, write, tmp_path):
    write("a", lines(ENGLISH[:80])), write("b", lines(INDONESIAN[:80]))
    job = {
        "bitexts": [{"source": "a", "target": "b", "licence": "CC0"}],
        "gold": {"file": str(GOLD), "licence": "CC0"},
    }
    paths = [write(f"{x}.yml", json.dumps(job | {"lang": x})).path for x in ("jv", "su", "min")]
    english = write("en.conllu", GOLD.read_bytes()).path
    with pytest.raises(spacy_xpos.XposError, match="openly licensed"):
        fit_teaching(str(tiny), paths, english, tmp_path / "work", tmp_path)
    write("SOURCES.tsv", "file\tlicence\nen.conllu\tCC0\n")
    report = fit_teaching(str(tiny), paths, english, tmp_path / "work", tmp_path)
    heads, judges = (
        HEADS.load(tmp_path / "xlm-roberta-base.npz"),
        JUDGES.load(tmp_path / "judges.npz"),
    )
    assert "3 jobs in 3 languages" in report and {len(judge.estimates) for judge in judges} == {8}
    for models in (heads.heads, judges):
        assert [model.left_out for model in models] == [["jv"], ["min"], ["su"], []]
