"""Time and memory of `build` as the corpus grows."""

import json
import random
import tempfile
from collections import Counter
from pathlib import Path
from string import ascii_lowercase

from .common import print_row, read_lines, run_python

SIZES = "30000,300000,3000000"
REAL = ("europarl/en-es.{}.gz", "tatoeba/en-es.{}.gz", "ntrex/{}.txt.gz", "flores/{}.txt.gz")
LONGEST = 20  # words
RARE = 2


def write_corpus(data: Path, size: int, folder: Path) -> int:
    """Each pair is two real ones joined. Returns the number of distinct target strings.

    In every second pair, the rare words on both sides gain the same two letters in front. The
    number of such prefixes grows with the root of the pairs so far, as Heaps' law has it.
    """
    sides = [
        [x.split() for name in REAL for x in read_lines(data / name.format(code))]
        for code in ("en", "es")
    ]
    counts = [Counter(word for words in side for word in words) for side in sides]
    templates = [
        [
            " ".join(
                "\0" + w if seen[w] <= RARE and w.isalpha() and w.islower() else w for w in words
            )
            for words, seen in zip(pair, counts, strict=True)
        ]
        for pair in zip(*sides, strict=True)
        if 0 < len(pair[0]) <= LONGEST and pair[1]
    ]
    chance, vocabulary = random.Random(0), set()
    prefixes = [a + b for a in ascii_lowercase for b in ascii_lowercase]
    chance.shuffle(prefixes)
    with (
        (folder / "en.txt").open("w", encoding="utf-8") as en,
        (folder / "es.txt").open("w", encoding="utf-8") as es,
    ):
        for number in range(size):
            prefix = prefixes[chance.randrange(int(number**0.5 / 12) + 1) % len(prefixes)] * (
                number % 2
            )
            parts = zip(*chance.choices(templates, k=2), strict=True)
            source, target = (" ".join(two).replace("\0", prefix) + "\n" for two in parts)
            en.write(source)
            es.write(target)
            vocabulary.update(target.split())
    return len(vocabulary)


def main(data: Path, sizes: str = SIZES, plot: Path | None = None) -> None:
    headings = ["Pairs", "Million target words", "Vocabulary", "Seconds", "Per 10,000 pairs", "MB"]
    print_row([*headings, "Pipeline, MB", "17 tags"], header=True)
    rows = []
    for size in map(int, sizes.split(",")):
        with tempfile.TemporaryDirectory() as name:
            folder, gold = Path(name), data / "ud" / "es_gsd-ud-dev.conllu.gz"
            vocabulary = write_corpus(data, size, folder)
            with (folder / "es.txt").open("rb") as lines:
                words = sum(len(line.split()) for line in lines)
            files = "--source", folder / "en.txt", "--target", folder / "es.txt", "--gold", gold
            cost = run_python("-m", "spacy_xpos", "build", folder / "out", "--lang", "es", *files)
            accuracy = json.loads((folder / "out/meta.json").read_bytes())["performance"]["pos_acc"]
            stored = sum(path.stat().st_size for path in (folder / "out").rglob("*")) / 1e6
        rows.append((size, cost.seconds, cost.megabytes))
        times = cost.seconds, cost.seconds / size * 1e4, round(cost.megabytes)
        print_row([f"{size:,}", words / 1e6, f"{vocabulary:,}", *times, stored, 100 * accuracy])
    if plot:
        draw(rows, plot)


def draw(rows: list[tuple[int, float, float]], path: Path) -> None:
    from matplotlib.figure import Figure

    sizes, seconds, megabytes = zip(*rows, strict=True)
    time, memory = (figure := Figure((6.4, 2.8), layout="constrained")).subplots(1, 2)
    time.set(yscale="log", ylabel="Seconds")
    time.set_yticks(seconds, [f"{value:.0f}" for value in seconds])
    memory.set(ylim=(0, 1.1 * max(megabytes)), ylabel="Peak MB")
    for axes, values in ((time, seconds), (memory, megabytes)):
        axes.plot(sizes, values, "o-", color="#1f66ad")
        axes.set(xscale="log", xlabel="Sentence pairs")
        axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
        axes.minorticks_off()
    figure.savefig(path, dpi=110)
