"""Other aligners as whole processes: `python -m benchmarks.peers NAME SOURCE TARGET OUT`."""

import sys
from pathlib import Path

# The peers align on this many letters of each word, as our aligner does. Each has the best of 4, 5
# and whole words.
PREFIX_LENGTHS = {"eflomal": 5, "fast_align": 4}


def prefixes(words: list[str], peer: str = "eflomal") -> str:
    """Return a sentence as a line of lower-case prefixes."""
    cut = ("_".join(word.lower().split())[: PREFIX_LENGTHS[peer]] for word in words)
    return " ".join(cut) + "\n"


def eflomal(source: list[str], target: list[str], out: str) -> None:
    from eflomal import Aligner

    Aligner().align(source, target, links_filename_fwd=out, links_filename_rev=f"{out}.reverse")


def fast_align(source: list[str], target: list[str], out: str) -> None:
    """With the options that its authors recommend: -d -o -v."""
    import systran_align

    text, tables = Path(f"{out}.text"), (f"{out}.forward", f"{out}.backward")
    pairs = zip(source, target, strict=True)
    text.write_text("".join(f"{a.strip()} ||| {b}" for a, b in pairs), encoding="utf-8")
    systran_align.generate_alignment_probabilities(
        str(text), *tables, favor_diagonal=True, optimize_tension=True, variational_bayes=True
    )
    sides = ([line.split() for line in side] for side in (source, target))
    found = systran_align.Aligner(*tables).align_batch(*sides)
    Path(out).write_text(
        "".join(" ".join(f"{i}-{j}" for i, j in x["alignments"]) + "\n" for x in found)
    )


if __name__ == "__main__":
    name, *paths, output = sys.argv[1:]
    texts = (Path(path).read_text(encoding="utf-8").split("\n")[:-1] for path in paths)
    {"eflomal": eflomal, "fast_align": fast_align}[name](
        *([prefixes(x.split(), name) for x in t] for t in texts), output
    )
