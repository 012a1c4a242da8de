"""What Windows and macOS do otherwise, acted out on any system."""

import io
import os
import stat
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pytest
from support import small_job

import spacy_xpos
from spacy_xpos import XposError
from spacy_xpos.commands.building.build_many import _output_folders
from spacy_xpos.formats.writing.output import new_folder, write_text


def in_use():
    (error := PermissionError(13, "Access is denied")).winerror = 5
    return error


@pytest.fixture
def refusals(monkeypatch):
    """Each rename first takes an error from this list."""

    def replace(path, new):
        if errors:
            raise errors.pop()
        return real(path, new)

    errors, real = [], Path.replace
    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr("spacy_xpos.formats.writing.moving.sleep", lambda seconds: None)
    return errors


def replace_folder(path, content):
    with new_folder(path) as draft:
        (draft / "model").write_text(content)


def test_a_file_that_is_held_for_a_moment_is_renamed_in_the_end(refusals, tmp_path):
    for write in (write_text, replace_folder):
        refusals += [in_use()] * 3
        write(tmp_path / write.__name__, "new")
    assert [x.read_text() for x in tmp_path.rglob("*") if x.is_file()] == ["new"] * 2


def test_a_lasting_refusal_keeps_both_folders_and_names_the_new(refusals, tmp_path):
    replace_folder(out := tmp_path / "out", "old")
    refusals += [in_use()] * 99
    with pytest.raises(XposError, match=r"has it open.*\.out\.xpos-new"):
        replace_folder(out, "new")
    assert [x.read_text() for x in sorted(tmp_path.rglob("model"))] == ["new", "old"]
    refusals.clear()
    replace_folder(out, "newer")
    assert [x.read_text() for x in tmp_path.rglob("model")] == ["newer"]


def test_a_read_only_file_does_not_stop_rebuilds_and_what_does_is_named(tmp_path, monkeypatch):
    def unlink(name, *, dir_fd=None):
        where = {"dir_fd": dir_fd} if dir_fd else {}
        if Path(name).name == "held" or not os.stat(name, **where).st_mode & stat.S_IWRITE:  # noqa: PTH116
            raise in_use()
        real(name, **where)

    real, out = os.unlink, tmp_path / "out"
    monkeypatch.setattr(os, "unlink", unlink)
    monkeypatch.setattr("spacy_xpos.formats.writing.moving.sleep", lambda seconds: None)
    for content in "abc":
        replace_folder(out, content)
        (out / "model").chmod(stat.S_IREAD)
    assert list(tmp_path.iterdir()) == [out]
    (out / "held").touch()
    replace_folder(out, "d")
    with pytest.raises(XposError, match=r"\.out\.xpos-old: an earlier run has left"):
        replace_folder(out, "e")


def test_manifests_may_be_on_several_drives():
    def folders(*paths):
        return [x.as_posix() for x in _output_folders(list(map(PureWindowsPath, paths)), Path())]

    assert folders("C:/a/x.yml", "D:/a/x.yml", "//nas/b/x.yml") == ["C/a/x", "D/a/x", "nas/b/x"]
    assert folders("C:/a/x.yml", "C:/a/b/y.yml") == ["x", "b/y"]


@pytest.mark.slow
def test_a_folder_that_finder_has_shown_is_empty(tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / ".DS_Store").write_bytes(b"\0\0\0\1Bud1")
    assert (spacy_xpos.build(small_job(tmp_path), out).out / "meta.json").is_file()


def test_standard_output_has_no_carriage_returns(nlp, write, monkeypatch):
    stdout = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n")
    monkeypatch.setattr(sys, "stdout", stdout)
    spacy_xpos.tag(nlp, write("a.txt", "Dia ŋakan.").path)
    written = stdout.buffer.getvalue().decode()
    assert "\tŋakan\t" in written and "\r" not in written


@pytest.mark.skipif(os.name != "nt", reason="elsewhere, the shell does this")
def test_wildcards_and_the_home_folder_are_expanded(tmp_path):
    small_job(tmp_path)
    command = [sys.executable, "-m", "spacy_xpos", "check", "~/j*.yml"]
    assert subprocess.run(command, env=os.environ | {"USERPROFILE": str(tmp_path)}).returncode == 0
