"""Nothing that a user has is damaged, and nothing damaged is used."""

import errno
import io
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import spacy
from support import PAIRS, SAMPLE, conllu, lines, model_bytes, run, small_job

from spacy_xpos import XposError
from spacy_xpos.formats.writing.output import hidden_sibling
from spacy_xpos.models.chain.storage import TAGGER

MANIFEST = SAMPLE / "manifest.yml"


@pytest.fixture
def out(built, tmp_path):
    return shutil.copytree(built.out, tmp_path / "out")


@pytest.fixture
def job(tmp_path_factory):
    return small_job(tmp_path_factory.mktemp("job"))


def failing(error):
    def fail(*arguments, **options):
        raise error

    return fail


def test_a_folder_that_we_did_not_make_is_kept(tmp_path):
    spacy.blank("en").to_disk(tmp_path / "theirs")
    assert "not made by spacy_xpos" in run("build", MANIFEST, tmp_path / "theirs", code=1)
    assert spacy.load(tmp_path / "theirs").lang == "en"


def test_a_rebuild_keeps_the_users_own_files(job, out):
    (out / "notes.txt").write_text("mine")
    run("build", job, out)
    assert (out / "notes.txt").read_text() == "mine"
    assert {path.name for path in out.parent.iterdir()} == {"out", "out-report.html"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("error", "code", "message"),
    [(KeyboardInterrupt(), 130, "Interrupted"), (OSError(errno.ENOSPC, "No space"), 1, "No space")],
)
def test_a_failed_save_keeps_the_old_model_and_resumes(job, out, monkeypatch, error, code, message):
    before = model_bytes(out)
    with monkeypatch.context() as patch:
        patch.setattr("spacy_xpos.components.mapper.Mapper.to_disk", failing(error))
        assert message in run("build", job, out, "--tags", 12, code=code)
    assert model_bytes(out) == before
    output = run("build", job, out, "--tags", 12)
    assert "Resuming" in output and "Aligning" not in output
    assert model_bytes(out) != before


@pytest.mark.slow
def test_a_killed_build_resumes_to_the_same_model(built, out):
    command = [sys.executable, "-m", "spacy_xpos", "build", MANIFEST, out]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        next(line for line in process.stderr if b"Projecting" in line)
        process.kill()
    assert model_bytes(out) == model_bytes(built.out)
    assert "Resuming: links" in run("build", MANIFEST, out)
    assert model_bytes(out) == model_bytes(built.out)


def test_changed_input_is_not_resumed(write, tmp_path, monkeypatch):
    command = ["build", tmp_path / "out", "--lang", "id", "--bitext"]
    with monkeypatch.context() as patch:
        patch.setattr("spacy_xpos.commands.building.build.train", failing(KeyboardInterrupt()))
        run(*command, write("a", lines(map("\t".join, PAIRS[:20]))), code=130)
    assert "30 used" in run(*command, write("a", lines(map("\t".join, PAIRS[:30]))))


def test_a_kill_between_the_renames_loses_nothing(built, out):
    out.rename(hidden_sibling(out, "old"))
    run("build", out, "--lang", "id", "--bitext", "missing.tsv", code=1)
    assert model_bytes(out) == model_bytes(built.out)


def test_a_failed_tagging_keeps_the_old_output(built, write):
    out = write("out.conllu", "earlier")
    broken = write("a.conllu", conllu("Saya/PRON makan/VERB") + "1\tbroken\n")
    assert "a.conllu, line 4" in run("tag", built.out, broken, out, "--overwrite", code=1)
    assert out.path.read_text() == "earlier"


def test_a_truncated_model_is_refused(out):
    (out / "xpos_tagger" / "model.npz").write_bytes(model_bytes(out)[:-100])
    with pytest.raises(XposError, match=r"model\.npz: this tagger is damaged or cut short"):
        spacy.load(out)


def test_a_newer_model_is_refused(out):
    path = out / "xpos_tagger" / "model.npz"
    replace(TAGGER, version=TAGGER.version + 1).save(TAGGER.load(path), path)
    with pytest.raises(XposError, match="Upgrade spacy_xpos"):
        spacy.load(out)


def test_a_pickle_in_a_model_is_not_loaded(built):
    np.save(pickled := io.BytesIO(), np.array([{}], object), allow_pickle=True)
    original = zipfile.ZipFile(io.BytesIO(model_bytes(built.out)))
    with zipfile.ZipFile(forged := io.BytesIO(), "w") as archive:
        for name in original.namelist():
            archive.writestr(name, pickled.getvalue() if name == "0.npy" else original.read(name))
    with pytest.raises(XposError, match="allow_pickle"):
        TAGGER.from_bytes(forged.getvalue())


def test_bad_input_leaves_nothing_behind(write, tmp_path):
    blank, out = write("blank.tsv", "\n"), tmp_path / "new" / "out"
    assert "blank.tsv" in run("build", out, "--lang", "id", "--bitext", blank, code=1)
    assert not list(tmp_path.glob("new/*"))


def test_a_second_build_is_refused_and_a_killed_one_leaves_no_lock(job, out):
    hold = (
        "import sys, pathlib; from spacy_xpos.formats.writing.locks import sole_writer\n"
        "with sole_writer(pathlib.Path(sys.argv[1])): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, out], **pipes) as first:
        first.stdout.readline()
        output = run("build", job, out, code=1)
        assert "another run" in output and "Reading" not in output
        first.kill()
    run("build", job, out)
    assert {path.name for path in out.parent.iterdir()} == {"out", "out-report.html"}


def test_only_a_workbook_may_be_named_as_one(built, tmp_path):
    out, text = tmp_path / "out.XLSX", SAMPLE / "id.txt"
    for arguments in (
        ["tag", built.out, text, out, "--format", "csv"],
        ["align", SAMPLE / "en.txt", text, out],
        ["map", SAMPLE / "fine-tags.txt", out, "--lang", "id"],
        ["evaluate", built.out, SAMPLE / "test.conllu", "--output", out],
        ["build", MANIFEST, out],
    ):
        assert "not a workbook" in run(*arguments, code=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_map_keeps_a_backup_of_an_edited_map(tmp_path):
    out = tmp_path / "tags.map"
    arguments = "map", SAMPLE / "fine-tags.txt", out, "--lang", "id"
    for edit, backup in (("kerja\tADJ\n", "tags.map.bak"), ("kerja\tADV\n", "tags.map.bak2")):
        out.write_text(edit)
        assert f"{backup}." in run(*arguments)
    assert ".bak" not in run(*arguments)
    backups = sorted(tmp_path.glob("*.bak*"))
    assert [path.read_text() for path in backups] == ["kerja\tADJ\n", "kerja\tADV\n"]
