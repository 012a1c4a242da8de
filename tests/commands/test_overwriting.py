"""No command replaces a file that is not its own earlier output, unless it is told to."""

import os
import shutil
import subprocess
import sys

import pytest
from support import INDONESIAN, RELEASE_2, SAMPLE, conllu, lines, run, small_job

import spacy_xpos
from spacy_xpos.formats.writing.output import hidden_sibling, write_text

STORY = "Cerita nenek yang tidak ada duanya.\n"
TAGGER = RELEASE_2 / "job" / "tagger"
FINE = SAMPLE / "fine-tags.txt"

# Each command, and the file that it writes.
COMMANDS = {
    "tag": (["tag", TAGGER, "id.txt", "out"], "out"),
    "count": (["count", TAGGER, "id.txt", "out.csv"], "out.csv"),
    "align": (["align", "en.txt", "id.txt", "out"], "out"),
    "align's tokens": (["align", "en.txt", "id.txt", "out"], "out.tokens"),
    "align --tokenized": (["align", "en.txt", "id.txt", "out", "--tokenized"], "out"),
    "evaluate": (["evaluate", TAGGER, SAMPLE / "test.conllu", "--output", "out"], "out"),
    "map": (["map", FINE, "out", "--lang", "id"], "out"),
    "review": (["review", "job.yml", TAGGER, "out.csv", "--words", 2], "out.csv"),
    "build": (["build", "job.yml", "out"], "out"),
    "build-many": (["build-many", "job.yml", "out"], "out/job"),
    "fingerprint": (["step", "fingerprint", "job.yml", "out"], "out"),
    "prepare": (["step", "prepare", "job.yml", "out"], "out/corpus.npz"),
    "prepare's shards": (["step", "prepare", "job.yml", "out"], "out/corpus.shards/mine.txt"),
}
STEP_OUTPUTS = {
    "align": "links",
    "project-tokens": "tokens",
    "propagate": "graph",
    "cluster": "clusters",
    "constrain-types": "types",
    "encode": "vectors",
}
# These would take long, or need what the tests lack, so only their refusal is tried.
ONLY_REFUSED = {
    "package": (["package", TAGGER, "."], "id_xpos-0.1.0-py3-none-any.whl"),
    "fit-head": (["fit-head", "none", "id.txt", "out.npz"], "out.npz"),
    "fetch": (["fetch", "ty", ".", "--mirror", "no server"], "manifest.yml"),
    "page": (["review", "job.yml", TAGGER, "out.html"], "out.html"),
    "joint": (["joint", SAMPLE / "joint.yml", "out"], "out/id"),
    "induce": (["map", "id.txt", "tags.map", "--lang", "id", "--induce", "out"], "out"),
    "train": (["step", "train", RELEASE_2 / "work", "out"], "out"),
    **{f"step {step}": (["step", step, "."], f"{x}.npz") for step, x in STEP_OUTPUTS.items()},
}


@pytest.fixture(autouse=True)
def in_job(tmp_path, monkeypatch):
    small_job(tmp_path, pairs=20)
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*COMMANDS, *ONLY_REFUSED])
def test_a_users_file_stays_until_overwrite_and_our_own_is_replaced(name, tmp_path):
    command, output = (COMMANDS | ONLY_REFUSED)[name]
    story = tmp_path / output
    story.parent.mkdir(parents=True, exist_ok=True)
    story.write_text(STORY)
    message = run(*command, code=1)
    assert story.name in message and story.read_text() == STORY
    assert "--overwrite" in message or "Name a new folder" in message
    if name in COMMANDS:
        run(*command, "--overwrite")
        assert not story.is_file() or story.read_bytes() != STORY.encode()
        run(*command)


@pytest.mark.parametrize(
    "content",
    [
        '<?xml version="1.0"?>\n<document><interlinear-text/></document>\n',
        conllu("Saya/PRON makan/VERB"),
        "# sent_id = 1\n# text = Ya\n1\tYa\tya\tINTJ\tINTJ\t_\t0\troot\t_\t_\n\n",
        "# sent_id = 1\n# text = Ya\n1\tYa\t_\tINTJ\tINTJ\t_\t_\t_\t_\t_\n\n",
        "\n \n\0\xff",
    ],
    ids=["FLEx", "gold", "a treebank", "a corrected output", "not text"],
)
def test_tag_tells_other_files_from_its_own(content, tmp_path):
    (tmp_path / "theirs.conllu").write_text(content, "latin-1")
    with pytest.raises(spacy_xpos.XposError, match="not an earlier output of `tag`"):
        spacy_xpos.tag(TAGGER, "id.txt", "theirs.conllu")


@pytest.mark.parametrize(("name", "old", "new"), [("tag", "NOUN", "ADJ"), ("align", "0-0 ", "")])
def test_an_output_that_was_corrected_by_hand_stays(name, old, new, tmp_path):
    run(*COMMANDS[name][0])
    corrected = (tmp_path / "out").read_text().replace(old, new)
    (tmp_path / "out").write_text(corrected)
    assert f"has changed since `{name}` wrote it" in run(*COMMANDS[name][0], code=1)
    (tmp_path / "out").rename("moved")
    assert "or it has been edited" in run(*COMMANDS[name][0][:-1], "moved", code=1)
    assert (tmp_path / "moved").read_text() == corrected


def test_our_output_is_known_when_it_is_moved_or_is_the_same_again(tmp_path):
    run("tag", TAGGER, SAMPLE / "test.conllu", "first")
    run("tag", TAGGER, "id.txt", shutil.move("first", "moved"))
    (tmp_path / "empty").touch()
    run("tag", TAGGER, "id.txt", "empty")
    old = shutil.copytree(RELEASE_2 / "job", tmp_path / "old")
    run("tag", TAGGER, old / "id.txt", old / "tagged.conllu")
    run("align", old / "en.txt", old / "id.txt", old / "links.txt")


def test_a_user_with_no_cache_folder_can_run_a_command_again(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path / "id.txt")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    for text in ("id.txt", "en.txt"):
        run("tag", TAGGER, text, "out")


def test_not_even_overwrite_replaces_an_input(tmp_path):
    os.link("id.txt", "the same.txt")
    assert "one of the inputs" in run(
        "tag", TAGGER, "id.txt", "the same.txt", "--overwrite", code=1
    )
    assert (tmp_path / "id.txt").read_text("utf-8") == lines(INDONESIAN[:20])


def test_the_draft_of_a_killed_run_goes_with_the_next_run(tmp_path):
    hold = (
        "import pathlib; from spacy_xpos.formats.writing.output import new_file\n"
        "with new_file(pathlib.Path('out')): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold], **pipes) as other:
        other.stdout.readline()
        draft = hidden_sibling(tmp_path / "out", f"{other.pid}.new")
        write_text(tmp_path / "out", "")
        assert draft.exists()
        other.kill()
    write_text(tmp_path / "out", "")
    assert not draft.exists()


@pytest.mark.skipif(os.name == "nt", reason="Windows has other permissions")
def test_a_private_output_stays_private(tmp_path):
    (tmp_path / "out").touch(0o600)
    run(*COMMANDS["tag"][0])
    assert (tmp_path / "out").stat().st_mode & 0o777 == 0o600
