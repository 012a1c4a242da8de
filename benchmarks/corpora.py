"""`tag` and `count` on a whole corpus: what a doubtful tag means, and what a large one costs."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import spacy

from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.pipelines.tagging_text import tag_sentences
from spacy_xpos.reporting.frequencies.page import DOUBTFUL_BELOW

from .common import built, cases, folder_or_temporary, print_row, read_lines

_LINES_IN_FILE = 500
_OUTPUTS = {
    "CoNLL-U": ("tag", "out.conllu"),
    "A vertical file": ("tag", "out.vrt"),
    "CSV": ("tag", "out.csv"),
    "xlsx": ("tag", "out.xlsx"),
    "A frequency list": ("count", "list.csv"),
    "The search page": ("count", "page.html"),
}
_ONLY_TAGGING = """
import pathlib, spacy, sys
nlp = spacy.load(sys.argv[1])
for path in pathlib.Path(sys.argv[2]).iterdir():
    for doc in nlp.pipe(path.read_text("utf-8").splitlines()):
        pass
"""


def doubtful(data: Path, suites: list[str], work: Path | None = None) -> None:
    """Give the share of words that the search page marks, and how many of their tags are wrong."""
    print_row(["Suite", "Marked", "Wrong, of those", "Wrong, of the others"], header=True)
    with folder_or_temporary(work) as folder:
        for suite in suites:
            rows = []
            for lang, manifest in cases(data, suite).items():
                nlp, entry = (
                    spacy.load(built(manifest, folder / f"{suite}-{lang}")),
                    read_manifest(manifest).gold,
                )
                gold = read_gold(entry.file, entry.tag_map).sentences
                docs = list(tag_sentences(nlp, (sentence.words for sentence in gold)))
                chances = nlp.get_pipe("xpos_tagger").tag_probabilities(docs)
                marked, wrong = np.transpose(
                    [
                        (min(chance, default=1) < DOUBTFUL_BELOW, token.pos_ != tag)
                        for sentence, doc, own in zip(gold, docs, chances, strict=True)
                        for tag, token, chance in zip(sentence.tags, doc, own, strict=True)
                        if tag
                    ]
                )
                rows.append([marked.mean(), wrong[marked].mean(), wrong[~marked].mean()])
            print_row([f"`{suite}`", *(100 * np.mean(rows, axis=0))])


def large(data: Path, lang: str = "de", words: int = 1_000_000) -> None:
    """Tag a folder of so many words, and one of three times as many. Needs Linux and Chromium."""
    with folder_or_temporary() as folder:
        pipeline = built(cases(data, "world", lang)[lang], folder / "tagger")
        # No one language has so much text here, so the Bibles of others follow.
        bibles = sorted((data / "ebible").glob("*-*.gz"), key=lambda x: (x.name[:2] != lang, x))
        lines = [x for path in bibles for x in read_lines(path) if " " in x]
        ends = np.searchsorted(np.cumsum([len(x.split()) for x in lines]), [words, 3 * words])
        for name, end in zip(("small", "large"), ends, strict=True):
            (folder / name).mkdir()
            for start in range(0, end, _LINES_IN_FILE):
                text = "\n".join(lines[start : start + _LINES_IN_FILE])
                (folder / name / f"{start}.txt").write_text(text, "utf-8")
        sizes = [f"{sum(len(x.split()) for x in lines[:end]):,} words" for end in ends]
        print_row(
            ["Output", "Time, as a multiple of `nlp.pipe`", *(f"MB for {x}" for x in sizes)],
            header=True,
        )
        usual, *memory = _measured("-c", _ONLY_TAGGING, pipeline, folder / "small")
        memory.append(_measured("-c", _ONLY_TAGGING, pipeline, folder / "large")[1])
        print_row(["`nlp.pipe` alone", 1.0, *map(str, memory)])
        for name, (command, out) in _OUTPUTS.items():
            arguments = "-m", "spacy_xpos", command, pipeline
            seconds, peak = _measured(*arguments, folder / "small", folder / out)
            is_slow = out.endswith(("xlsx", "html"))
            larger = (
                ""
                if is_slow
                else _measured(*arguments, folder / "large", folder / f"large-{out}")[1]
            )
            print_row([name, seconds / usual, str(peak), str(larger)])
        _time_the_page(folder / "page.html")


def _measured(*arguments: object) -> tuple[float, int]:
    """Return the processor's seconds and the peak memory, in MB, of a new Python."""
    start = sum(os.times()[2:4])
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *map(str, arguments)], **quiet)
    with Path(f"/proc/{process.pid}/status").open() as status:
        peak = 0
        while process.poll() is None:
            status.seek(0)
            peak = next((int(x.split()[1]) for x in status if x.startswith("VmHWM")), peak)
            time.sleep(0.05)
    assert not process.returncode
    return sum(os.times()[2:4]) - start, peak // 1024


def _time_the_page(path: Path) -> None:
    from playwright.sync_api import sync_playwright

    print()
    print_row([f"The page, of {path.stat().st_size / 1e6:.0f} MB", "Seconds"], header=True)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        actions = {
            "Opening it": lambda: page.goto(path.as_uri()),
            "A word": lambda: page.fill("#query", "de"),
            "A pattern": lambda: page.fill("#query", "*a*"),
            "A phrase": lambda: page.fill("#query", "ADJ NOUN"),
        }
        for name, action in actions.items():
            start = time.perf_counter()
            action()
            page.locator("#lemmas td").first.bounding_box()
            print_row([name, f"{time.perf_counter() - start:.2f}"])
