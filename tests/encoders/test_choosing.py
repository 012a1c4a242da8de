"""The parts of running an encoder that need no torch."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SAMPLE, run

from spacy_xpos import XposError
from spacy_xpos.encoders import finding
from spacy_xpos.encoders.choosing import choose_sentences
from spacy_xpos.encoders.pieces import batches_by_length, windows_of
from spacy_xpos.formats.jobs.manifest import EncoderEntry, read_manifest
from spacy_xpos.text.corpus import Corpus


@given(st.integers(0, 50), st.integers(0, 300), st.integers(1, 40))
def test_windows_keep_every_piece_once_and_with_context(start, length, size):
    end = start + length
    windows = list(windows_of(start, end, size))
    kept = [piece for window in windows for piece in range(window.kept_start, window.kept_end)]
    assert kept == list(range(start, end))
    for window in windows:
        assert window.end - window.start == min(size, length)
        assert window.start == start or window.kept_start - window.start >= size // 8
        assert window.end == end or window.end - window.kept_end >= size // 8


@given(st.lists(st.integers(1, 30)), st.integers(1, 60))
def test_batches_hold_every_window_within_their_limit(lengths, limit):
    windows = [next(windows_of(100 * n, 100 * n + length, 30)) for n, length in enumerate(lengths)]
    batches = batches_by_length(windows, limit)
    assert sorted(window for batch in batches for window in batch) == windows
    for batch in batches:
        assert len(batch) == 1 or len(batch) * max(w.end - w.start for w in batch) <= limit


@given(
    st.lists(st.lists(st.sampled_from(["a", "bb", "c", "ddd", "e"]), min_size=1), min_size=1),
    st.integers(1, 60),
)
def test_each_chosen_sentence_is_the_best_of_those_left(sentences, limit):
    text = Corpus.from_sentences(sentences)
    chosen = choose_sentences(text, np.array(list(map(len, text.words))), limit).tolist()
    tokens = [word for sentence in sentences for word in sentence]
    costs = [len("".join(sentence)) for sentence in sentences]

    def value(number, read):
        worth = sum(
            tokens.count(word) ** 0.5 * 0.4 ** sum(word in sentences[other] for other in read)
            for word in set(sentences[number])
        )
        return worth / (costs[number] + 6)

    for step, number in enumerate(chosen):
        left = set(range(len(sentences))) - set(chosen[:step])
        best = max(value(other, chosen[:step]) for other in left)
        assert number in left and value(number, chosen[:step]) == pytest.approx(best)
    assert sum(costs[number] for number in chosen[:-1]) < limit
    assert sum(costs[number] for number in chosen) >= min(limit, sum(costs))


def test_options_overrule_the_manifests_encoder(write):
    head = write("head.npz", b"").path.resolve()
    folder = write("model/config.json", "{}").path.parent.resolve()
    content = "lang: id\nencoder: model\nencoder_head: head.npz\nkeep_encoder: true\n"
    job = read_manifest(write("job.yml", content).path)
    assert job.encoder == EncoderEntry(str(folder), str(head), keep=True)
    assert job.with_encoder(None) == job == job.with_encoder(folder)
    assert job.with_encoder("other/one").encoder == EncoderEntry("other/one", keep=True)


@pytest.mark.parametrize("line", ["keep_encoder: true", "encoder_head: job.yml"])
def test_the_encoders_other_keys_need_an_encoder(write, line):
    with pytest.raises(XposError, match=r"line 2: `\w+` needs an encoder"):
        read_manifest(write("job.yml", f"lang: id\n{line}\n").path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--keep-encoder"], "--keep-encoder needs an encoder"),
        (["--encoder", "a/b"], 'pip install "spacy_xpos[encoder]"'),
        (["--encoder", "a/b", "--method", "tnt"], "The method tnt needs"),
        (["--encoder", "a/b", "--method", "type-hmm"], "cannot learn from an encoder"),
        (["--encoder", "a/b", "--encoder-head", SAMPLE / "en.txt"], "that `fit-head` wrote"),
    ],
)
def test_a_mistake_is_told_before_any_work(tmp_path, monkeypatch, options, message):
    monkeypatch.setattr(finding, "find_spec", lambda name: None)
    assert message in run("build", SAMPLE / "manifest.yml", tmp_path / "out", *options, code=1)
    assert not list(tmp_path.iterdir())


def test_fit_head_does_not_overwrite_a_treebank_if_the_output_is_forgotten(write):
    treebank = write("one.conllu", "kept").path
    assert "ending in .npz" in run("fit-head", "a/b", treebank, treebank, code=1)
    assert treebank.read_text() == "kept"


@pytest.mark.parametrize("files_come", range(1, 6))
def test_an_interrupted_download_goes_on(tmp_path, monkeypatch, files_come):
    index = json.dumps({"weight_map": {"a": "model-1.safetensors", "b": "model-2.safetensors"}})
    files = dict.fromkeys(["model-1.safetensors", "model-2.safetensors", "config.json"], "{}")
    files |= {"model.safetensors.index.json": index, "vocab.json": "{}", "merges.txt": ""}
    allowance = [files_come]

    def snapshot_download(name, allow_patterns, revision, local_files_only=False):
        for name in () if local_files_only else files:
            if any(map(Path(name).match, allow_patterns)) and not (tmp_path / name).exists():
                if not allowance[0]:
                    raise KeyboardInterrupt
                allowance[0] -= (tmp_path / name).write_text(files[name]) >= 0
        return tmp_path

    hub = SimpleNamespace(snapshot_download=snapshot_download, errors=Mock())
    for kind in ("GatedRepoError", "RevisionNotFoundError", "RepositoryNotFoundError"):
        setattr(hub.errors, kind, LookupError)
    monkeypatch.setitem(sys.modules, "huggingface_hub", hub)
    monkeypatch.setattr(finding, "require_libraries", lambda: None)
    with pytest.raises(KeyboardInterrupt):
        finding.find_encoder("a/b")
    allowance[0] = len(files)
    assert {path.name for path in finding.find_encoder("a/b").folder.iterdir()} == set(files)
