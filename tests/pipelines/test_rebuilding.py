"""A rebuild keeps what the user has saved into a pipeline, and is built as that pipeline was."""

import json
import shutil

import numpy as np
import pytest
import spacy
from spacy.training import Example
from support import RELEASE_2, ROOT, model_bytes, run, small_job

import spacy_xpos

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    (folder / "exceptions.txt").write_text("Jawa Barat\n")
    job = small_job(folder, pairs=20, token_exceptions=["exceptions.txt"])
    spacy_xpos.build(job, folder / "tagger")
    return folder


@pytest.fixture
def here(first_build, tmp_path, monkeypatch):
    """The current folder, with job.yml and the pipeline `tagger` that was built from it."""
    monkeypatch.chdir(shutil.copytree(first_build, tmp_path / "job"))
    return tmp_path / "job"


def tokens(nlp, text):
    return [token.text for token in nlp(text)]


def test_what_the_user_saved_is_carried_over(here):
    nlp = spacy.load("tagger")
    nlp.tokenizer.add_exception("kubaca", ["ku", "baca"])
    nlp.meta.update(author="The team", license="CC BY 4.0", description="Ours.", dialect="north")
    nlp.meta["sources"].append({"name": "Our elders"})
    nlp.add_pipe("entity_ruler", after="xpos_tagger").add_patterns(
        [{"label": "X", "pattern": "ku"}]
    )
    nlp.vocab.set_vector("buku", np.ones(3, "f4"))
    nlp.replace_pipe("xpos_mapper", "xpos_mapper", config={"fallback": "NOUN"})
    nlp.get_pipe("xpos_mapper").state = {"AUX": "VERB"}
    nlp.to_disk("tagger")
    for name in ("notes.txt", "xpos_tagger/notes.txt", "vocab/notes.txt"):
        (here / "tagger" / name).write_text("mine")
    (here / "exceptions.txt").write_text("Jawa Timur\n")

    assert "1 token exception(s)" in run("build", "job.yml", "tagger")
    run("build", "job.yml", "tagger")
    assert [path.read_text() for path in here.glob("tagger/**/notes.txt")] == ["mine"] * 3
    run("build", "tagger", "successor")
    for rebuilt in map(spacy.load, ("tagger", "successor")):
        assert tokens(rebuilt, "kubaca Jawa Barat Jawa Timur") == [
            *["ku", "baca", "Jawa", "Barat", "Jawa Timur"]
        ]
        for key in ("author", "license", "description", "dialect", "pipeline"):
            assert rebuilt.meta[key] == nlp.meta[key]
        assert [source["name"] for source in rebuilt.meta["sources"]].count("Our elders") == 1
        assert rebuilt("kubaca").ents and rebuilt("buku")[0].vector.tolist() == [1, 1, 1]
        assert rebuilt.get_pipe_config("xpos_mapper")["fallback"] == "NOUN"
        assert rebuilt.get_pipe("xpos_mapper").state == {"AUX": "VERB"}


def test_a_tagger_that_the_user_trained_is_not_replaced(here):
    nlp = spacy.load("tagger")
    example = Example.from_dict(nlp.make_doc("Saya makan"), {"tags": ["PRON", "VERB"]})
    nlp.get_pipe("xpos_tagger").initialize(lambda: [example], replace=True)
    nlp.meta["author"] = "The team"
    nlp.to_disk("tagger")
    theirs = model_bytes(here / "tagger")
    assert "xpos_tagger that you trained or changed" in run("build", "job.yml", "tagger", code=1)
    assert model_bytes(here / "tagger") == theirs
    run("build", "job.yml", "tagger", "--overwrite")
    assert model_bytes(here / "tagger") != theirs
    assert spacy.load("tagger").meta["author"] == "The team"


def test_nor_is_a_component_whose_code_is_missing_and_it_costs_nothing_else(here):
    nlp = spacy.load("tagger")
    nlp.tokenizer.add_exception("kubaca", ["ku", "baca"])
    nlp.add_pipe("sentencizer")
    nlp.to_disk("tagger")
    config = here / "tagger" / "config.cfg"
    text = config.read_text().replace('"sentencizer"]', '"sentencizer", "mine"]', 1)
    config.write_text(text + '\n\n[components.mine]\nfactory = "not_installed"\n')
    assert "lose your component mine, which" in run("build", "job.yml", "tagger", code=1)
    assert "with --code" in run("package", "tagger", "wheels", code=1)
    for out, *options in (["other"], ["tagger", "--overwrite"]):
        assert "lacks what was saved into tagger: your component mine" in run(
            "build", "tagger", out, *options
        )
        rebuilt = spacy.load(out)
        assert rebuilt.pipe_names[-1] == "sentencizer" and len(rebuilt("kubaca")) == 2


@pytest.mark.parametrize(("built_for", "lang"), [("id", "ms"), ("id-Latn", "id-Arab")])
def test_nor_is_the_tagger_of_another_language(here, built_for, lang):
    meta = here / "tagger" / "meta.json"
    meta.write_text(meta.read_text().replace('"lang":"id"', f'"lang":"{built_for}"'))
    files = "--source", "en.txt", "--target", "id.txt"
    assert f"for '{built_for}', and not for" in run(
        "build", "tagger", "--lang", lang, *files, code=1
    )


def test_nor_is_that_of_another_command(here):
    output = run("map", "id.txt", "tags.map", "--lang", "id", "--induce", "tagger", code=1)
    assert "made by `build`" in output


@pytest.mark.parametrize("name", ["xpos_tagger/model.npz", "tokenizer", "config.cfg", "meta.json"])
def test_a_damaged_pipeline_is_mended_by_building_again(here, name):
    (here / "tagger" / name).write_text("[")
    run("build", "job.yml", "tagger")
    assert tokens(spacy.load("tagger"), "Jawa Barat") == ["Jawa Barat"]


def test_a_special_case_of_the_first_tokenizer_is_carried_over(here):
    shutil.copytree(RELEASE_2.with_name("release-0.1.0") / "pipelines/spacy-indonesian", "old")
    nlp = spacy.load("old")
    nlp.tokenizer.add_special_case("kubaca", [{"ORTH": "ku"}, {"ORTH": "baca"}])
    nlp.to_disk("old")
    assert "1 token exception(s)" in run("build", "job.yml", "old")
    assert tokens(spacy.load("old"), "kubaca") == ["ku", "baca"]


def test_a_rebuild_keeps_the_method_the_tags_and_the_settings(here):
    def rebuilt(**options):
        summary = spacy_xpos.build("own", "own", **options)
        learner, nlp = summary.details["settings"]["learner"], spacy.load("own")
        tags = len(nlp.get_pipe("xpos_tagger").labels)
        return summary.details["method"], tags, learner["l2"], learner["iterations"]

    shutil.copy(ROOT / "configs" / "plain-crf.cfg", "mine.cfg")
    run("build", "job.yml", "own", "--method", "mine.cfg", "--tags", 12, "--set", "learner.l2=3")
    before = model_bytes(here / "own")
    assert "with mine, 12 tags, learner.l2=3" in run("build", "own", "own")
    assert model_bytes(here / "own") == before
    assert rebuilt(tags=17, settings={"learner.iterations": 5}) == ("mine", 17, 3, 5)
    (here / "mine.cfg").unlink()
    assert "mine.cfg, which cannot be found" in run("build", "own", "own", code=1)
    assert rebuilt(method="plain-crf") == ("plain-crf", 17, 6, 40)


def test_the_options_of_an_older_record_are_worked_out(tmp_path):
    tagger = shutil.copytree(RELEASE_2 / "job", tmp_path / "job") / "tagger"
    meta = json.loads((tagger / "meta.json").read_bytes())
    meta["xpos"]["settings"]["learner"]["l2"] = 0.7
    (tagger / "meta.json").write_text(json.dumps(meta))
    assert "with plain-crf, 12 tags, learner.l2=0.7\n" in run("build", tagger, tagger)
    assert not (tagger / ".xpos-files").exists()


def test_the_project_sets_the_tagger_of_another_language_aside(here):
    before, work = model_bytes(here / "tagger"), shutil.copytree(RELEASE_2 / "work", here / "work")
    assert "for 'id', and not" in run("step", "train", work, "tagger", code=1)
    assert "now in tagger-id" in run("step", "train", work, "tagger", "--set-aside")
    assert model_bytes(here / "tagger-id") == before and (here / "tagger-id-report.html").exists()
    assert spacy.load("tagger").meta["lang"] == "bjn"
