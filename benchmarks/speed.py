"""Speed beside the peers, all in one run. Needs Linux, and two idle cores."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count, islice, takewhile
from pathlib import Path

import numpy as np
import spacy
from spacy.attrs import IDS
from spacy.tokens import Doc

import spacy_xpos
from spacy_xpos.alignment.aligner import Aligner
from spacy_xpos.formats.bitext.pharaoh import read_links
from spacy_xpos.formats.dictionary import read_dictionary
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.models.features.matrix import Features, token_rows
from spacy_xpos.models.features.templates import NO_WORD
from spacy_xpos.models.learners.crf import CrfLearner
from spacy_xpos.models.numerics import lbfgs
from spacy_xpos.steps.methods import config_folder
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.lattice import Lattice
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.tags import UD_TAGS

from . import scale
from .accuracy import SAMPLE
from .common import built, cases, print_row, read_lines, run_python
from .students import filling_pos, trained_spacy, write_lesson

ALIGNED = ("da", "es")
BUILT = ("cs", "de", "es")
WITHOUT_LEMMAS = ["xpos_lemmatizer"]  # the peers give none


def seconds(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


@contextmanager
def on_cores(number: int) -> Iterator[None]:
    usable = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(usable)[:number])
    try:
        yield
    finally:
        os.sched_setaffinity(0, usable)


HEADER = ("Work", "spacy_xpos", "Peer", "Faster by", "Accuracy, ours and the peer's")


def compare(
    work: str,
    ours: float,
    peer: str,
    theirs: float,
    unit: str = "s",
    accuracies: tuple[float, ...] = (),
) -> None:
    faster = theirs / ours if unit == "s" else ours / theirs
    shown = (f"{x:.2f} s" if unit == "s" else f"{round(x, -3):,.0f} {unit}" for x in (ours, theirs))
    accuracy = " and ".join(f"{percent:.1f}" for percent in accuracies)
    print_row(
        [work, next(shown), f"{peer}: {next(shown)}", f"{faster:.{1 + (faster < 1)}f}x", accuracy]
    )


def _accuracy(pipeline: Path | spacy.Language, manifest: Path) -> float:
    return 100 * spacy_xpos.evaluate(pipeline, manifest).accuracy_17


def _baseline_accuracy(folder: Path) -> float:
    return 100 * float((folder / "accuracy.txt").read_text())


def building(data: Path, folder: Path) -> None:
    run_python(
        "-m", "benchmarks.baseline", "english", data / "ud/en_ewt-ud-train.conllu.gz", folder
    )
    ours, theirs, accuracies = [], [], []
    for lang, manifest in cases(data, "small", ",".join(BUILT)).items():
        ours.append(run_python("-m", "spacy_xpos", "build", manifest, folder / lang).seconds)
        theirs.append(run_python("-m", "benchmarks.baseline", "build", manifest, folder).seconds)
        accuracies.append((_accuracy(folder / lang, manifest), _baseline_accuracy(folder)))
    means = tuple(np.mean(accuracies, axis=0))
    compare("`build`, `small`", np.mean(ours), "eflomal + CRFsuite", np.mean(theirs), "s", means)


def tagging(data: Path, folder: Path) -> None:
    """Spanish Europarl, which the taggers have not seen, so no word is in a cache yet."""
    from . import baseline

    sentences = [line.split() for line in read_lines(data / "europarl/en-es.es.gz") if line]
    manifest = cases(data, "small", "es")["es"]
    spacys = trained_spacy(write_lesson(folder / "es", manifest, folder / "lesson.conllu"), "es")
    crfsuite = baseline.load(folder / "target.crf")

    def rate(nlp: spacy.Language, texts: list[list[str]]) -> float:
        list(nlp.pipe(Doc(nlp.vocab, ["warm", "up"] * 20) for _ in range(50)))
        docs = [Doc(nlp.vocab, words) for words in texts]
        return sum(map(len, texts)) / seconds(lambda: list(nlp.pipe(docs)))

    with on_cores(1):
        loaded = (spacy.load(folder / "es", exclude=WITHOUT_LEMMAS) for _ in range(5))
        ours, again = np.max([[rate(nlp, sentences) for _ in range(2)] for nlp in loaded], axis=0)
        theirs = max(rate(spacys, sentences[:2000]) for _ in range(3))
        floor = max(rate(_reading_and_writing(), sentences) for _ in range(5))
        taken = min(
            seconds(lambda: [crfsuite.tag(baseline.features(words)) for words in sentences])
            for _ in range(5)
        )
    accuracy = _accuracy(folder / "es", manifest)
    beside_spacy = accuracy, _accuracy(filling_pos(spacys), manifest)
    compare("Tagging, one core", ours, "spaCy's tagger", theirs, "words/s", beside_spacy)
    compare("Only reading and writing those Docs", floor, "spaCy's tagger", theirs, "words/s")
    theirs, beside_crfsuite = (
        sum(map(len, sentences)) / taken,
        (accuracy, _baseline_accuracy(folder)),
    )
    for work, own in (("", ours), ("The same, with all words met before", again)):
        compare(work, own, "python-crfsuite", theirs, "words/s", beside_crfsuite)


def _reading_and_writing() -> spacy.Language:
    """Three components that compute nothing, but read and write a Doc as ours must."""

    def copying(read: list[int], written: int) -> Callable[[Doc], Doc]:
        return lambda doc: doc.from_array([written], doc.to_array(read)[:, :1])

    nlp = spacy.blank("es")
    for name, read in (("SENT_START", "ORTH SPACY DEP"), ("TAG", "ORTH"), ("POS", "TAG")):
        numbers = [int(IDS[x]) for x in (name, *read.split())]
        spacy.Language.component(f"copying_{name}", func=copying(numbers, numbers[0]))
        nlp.add_pipe(f"copying_{name}")
    return nlp


def _europarl(data: Path, lang: str) -> tuple[list[list[str]], list[list[str]]]:
    """Each side's lines, led by the gold pairs; and those pairs' rows."""
    gold = [line.split("\t") for line in read_lines(data / f"alignments/en-{lang}-dev.tsv.gz")]
    return [
        [row[n] for row in gold] + read_lines(data / f"europarl/en-{lang}.{code}.gz")
        for n, code in enumerate(("en", lang))
    ], gold


def _grown(forward: set, reverse: set) -> set:
    """grow-diag: the agreed links, and their neighbours in either that join a new word."""
    links, size = forward & reverse, -1
    while size < (size := len(links)):
        for i, j in sorted((forward | reverse) - links):
            is_new = all(i != a for a, _ in links) or all(j != b for _, b in links)
            if is_new and any(abs(i - a) <= 1 >= abs(j - b) for a, b in links):
                links.add((i, j))
    return links


def aligning(data: Path, folder: Path) -> None:
    times, errors = {}, {}
    for lang in ALIGNED:
        sides, rows = _europarl(data, lang)
        gold = [{tuple(map(int, link.split("-"))) for link in row[2].split()} for row in rows]
        files = folder / "source.txt", folder / "target.txt"
        for path, lines in zip(files, sides, strict=True):
            path.write_text("".join(line + "\n" for line in lines), encoding="utf-8")
        for name in ("ours", "eflomal", "fast_align"):
            out = folder / f"{name}-{lang}"
            command = (
                ["spacy_xpos", "align", "--tokenized"]
                if name == "ours"
                else ["benchmarks.peers", name]
            )
            times.setdefault(name, []).append(run_python("-m", *command, *files, out).seconds)
            options = [list(map(set, read_links(File(out))[: len(gold)]))]
            if name == "eflomal":  # it gets the best way of joining its two directions
                both = (
                    options[0],
                    list(map(set, read_links(File(Path(f"{out}.reverse")))[: len(gold)])),
                )
                options += [list(map(join, *both)) for join in (set.intersection, _grown)]
            errors.setdefault(name, []).append(min(_error_rate(x, gold) for x in options))
    for work, peer in ((f"`align`, {len(sides[0]):,} pairs", "eflomal"), ("", "fast_align")):
        scores = tuple(100 - np.mean(errors[name]) for name in ("ours", peer))
        compare(work, np.mean(times["ours"]), peer, np.mean(times[peer]), "s", scores)


def _error_rate(found: list[set], gold: list[set]) -> float:
    right = sum(len(a & b) for a, b in zip(found, gold, strict=True))
    return 100 - 200 * right / sum(map(len, found + gold))


def _english(data: Path, sentences: int | None) -> tuple[Lattice, list[str]]:
    chosen = read_gold(File(data / "ud/en_ewt-ud-train.conllu.gz")).sentences[:sentences]
    tags = [tag for sentence in chosen for tag in sentence.tags]
    weights = np.eye(len(UD_TAGS), dtype=np.float32)[list(map(UD_TAGS.index, tags))]
    return Lattice(Corpus.from_sentences(s.words for s in chosen), weights), tags


def training(data: Path, folder: Path) -> None:
    """CRFsuite runs until it has converged, and we until our loss is as low as its last."""
    import pycrfsuite

    lattice, tags = _english(data, 3000)
    text = lattice.text
    feature_matrix = Features().index([*text.words, NO_WORD])[1]
    rows = [
        list(map(str, row)) for row in np.split(feature_matrix.indices, feature_matrix.indptr[1:-1])
    ]
    items = [[name for row in roles for name in rows[row]] for roles in token_rows(text).tolist()]
    everything = {"feature.possible_states": True, "feature.possible_transitions": True}
    trainer = pycrfsuite.Trainer(params={"c2": 1.0, **everything}, verbose=False)
    for start, end in zip(text.offsets, text.offsets[1:], strict=False):
        items[start].append("first")  # these stand for our transitions from and to the edge
        items[end - 1].append("last")
        trainer.append(items[start:end], tags[start:end])

    def ours() -> None:
        loss, losses = CrfLearner(l2=1.0).set_up(lattice, UD_TAGS, Features()).loss, []

        def recorded(theta: np.ndarray) -> tuple[float, np.ndarray]:
            losses.append((found := loss(theta))[0])
            return found

        steps = takewhile(lambda _: min(losses) > goal, count())
        lbfgs.minimize(recorded, 0 * (diagonal := loss.curvature()), diagonal, steps, 0)
        if not goal * 0.99 < min(losses) <= goal:
            sys.exit(f"The two losses differ: {min(losses)} against {goal}.")

    with on_cores(1):
        theirs = seconds(lambda: trainer.train(str(folder / "same.crf")))
        goal = trainer.logparser.last_iteration["loss"]
        compare(f"CRF training, {len(tags):,} words, one core", seconds(ours), "CRFsuite", theirs)


def two_cores(data: Path, folder: Path) -> None:
    sides = [Corpus.from_sentences(map(str.split, side)) for side in _europarl(data, "es")[0]]
    loss = CrfLearner().set_up(_english(data, None)[0], UD_TAGS, Features()).loss
    for name, work in (
        ("Aligning", lambda: Aligner(2, 4)(*sides)),
        (
            "Training",
            lambda: lbfgs.minimize(
                loss, 0 * (diagonal := loss.curvature()), diagonal, range(30), 0
            ),
        ),
    ):
        taken = {1: [], 2: []}
        for number in (2, 1) * 4:
            with on_cores(number):
                taken[number].append(seconds(work))
        compare(f"{name}, two cores", min(taken[2]), "one core", min(taken[1]))


def first_run(data: Path, folder: Path) -> None:
    """A copy of the package in which nothing can be cached: each __pycache__ is a plain file."""
    package, ignored = folder / "site" / "spacy_xpos", shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(spacy_xpos.__file__).parent, package, ignore=ignored)
    shutil.copytree(config_folder(), package / "configs", ignore=ignored, dirs_exist_ok=True)
    for path in list(package.rglob("__init__.py")):
        path.with_name("__pycache__").touch()
    command = [sys.executable, "-m", "spacy_xpos", "build", SAMPLE, folder / "first"]
    options = {"cwd": package.parent, "env": os.environ | {"XDG_CACHE_HOME": str(folder / "cache")}}
    logs = []
    first, second = (
        seconds(
            lambda: logs.append(
                subprocess.run(command, check=True, capture_output=True, **options).stderr
            )
        )
        for _ in range(2)
    )
    if [b"Compiling" in log for log in logs] != [True, False]:
        sys.exit("Compiling was not announced, or not just once.")
    print_row(
        ["First `build`, read-only installation", f"{first - second:.0f} s more, once", "", "", ""]
    )


_STARTING = """
import sys, time, spacy
start = time.perf_counter()
getattr(spacy, sys.argv[1])(sys.argv[2])("El perro come en la casa.")
peak = next(x for x in open("/proc/self/status") if x.startswith("VmHWM")).split()[1]
print(time.perf_counter() - start, int(peak) / 1e3)
"""


def loading(data: Path, folder: Path) -> None:
    """A whole `small` pipeline and its first sentence, in a new process."""
    pipeline = built(cases(data, "small", "es")["es"], folder / "es")

    def cost(*arguments: object) -> np.ndarray:
        command = [sys.executable, "-c", _STARTING, *map(str, arguments)]
        return np.min(
            [np.array(subprocess.check_output(command).split(), float) for _ in range(5)], 0
        )

    taken, megabytes = cost("load", pipeline) - cost("blank", "es")
    more = f"{taken:.2f} s and {megabytes:.0f} MB more"
    print_row(["Loading and a first sentence", more, "`spacy.blank`", "", ""])


def footprint(data: Path, folder: Path) -> None:
    script = (
        "import spacy, time; start = time.perf_counter();"
        "from spacy_xpos.components import lemmatizer, mapper, parser, senter, tagger;"
        "print(time.perf_counter() - start)"
    )
    taken = min(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(3))
    print_row(["Added to an unrelated `spacy.load`", f"{1000 * taken:.0f} ms", "", "", ""])

    lines = (
        x for path in sorted(data.glob("dictionaries/*-2022.tsv.gz")) for x in read_lines(path)
    )
    entries = "".join(line + "\n" for line in islice(lines, 700_000))
    (folder / "large.tsv").write_text(entries, encoding="utf-8")
    text = Corpus.from_sentences([["a"]])
    taken = seconds(
        lambda: Lexicon.for_text(
            read_dictionary(File(folder / "large.tsv"), "und").entries.items(), text
        )
    )
    print_row(
        [f"Loading {entries.count(chr(10)):,} dictionary entries", f"{taken:.1f} s", "", "", ""]
    )


PARTS = (building, tagging, aligning, training, two_cores, first_run, loading, footprint)


def main(data: Path, only: str = "", sizes: str = scale.SIZES, plot: Path | None = None) -> None:
    """The table of speeds, and then the scaling curve. ONLY is some parts, `table` or `scale`."""
    data = data.resolve()
    with tempfile.TemporaryDirectory() as name:
        spacy_xpos.build(SAMPLE, Path(name, "warm-up"))
        print_row(HEADER, header=True)
        for part in PARTS:
            if only in ("", "table") or part.__name__ in only.split(","):
                part(data, Path(name))
    if not only or "scale" in only.split(","):
        print()
        scale.main(data, sizes, plot)
