"""A review page's choice of sentences against a random one. The labels are simulated.

MasakhaPOS's training split joins the job as untagged text. Sentences are chosen from it, and then
get their tags back. Both choices get the same number of words, as that is the speaker's work.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from spacy_xpos.formats.files import File
from spacy_xpos.formats.manifest import read_manifest
from spacy_xpos.formats.output import write_text
from spacy_xpos.formats.tagged import Sentence, read_gold
from spacy_xpos.reporting.sentences import most_instructive
from spacy_xpos.text.corpus import Corpus, first_sentences
from spacy_xpos.text.spelling import fold

from .common import cases, print_row
from .variants import Job

WORDS = (300, 1000)  # about 15 and 45 sentences
RANDOM_DRAWS = 3


def _key(words: list[str]) -> tuple[str, ...]:
    return tuple(map(fold, words))


def _write_untagged(sentences: list[Sentence], path: Path) -> File:
    """Write the words alone, as CoNLL-U, so that the job keeps them as they are split."""
    rows = (
        "".join(f"{n}\t{word}" + "\t_" * 8 + "\n" for n, word in enumerate(sentence.words, 1))
        for sentence in sentences
    )
    write_text(path, "\n".join(rows) + "\n")
    return File(path)


class Trial:
    """A job whose text includes sentences that can be labelled."""

    def __init__(self, path: Path, folder: Path) -> None:
        gold = read_manifest(path).gold.file.path
        training = read_gold(File(gold.with_name(gold.name.replace("-dev", "-train")))).sentences
        pool = _write_untagged(training, folder / f"{path.stem}-pool.conllu")
        self.job = Job(path, folder, monolingual=(pool,), finds_clitics=False)
        self.nlp = self.job.pipeline(self.job.method)
        shard, self.priorities = self.job.priorities(self.nlp)
        self.text = shard.target
        self.tags = {_key(each.words): each.tag_bits for each in training}
        self.pool = np.flatnonzero([_key(words) in self.tags for words in self.text])
        if len(self.pool) < 0.9 * len(self.tags):
            raise RuntimeError(f"{path}: the job's text lacks many of the training sentences.")

    def score(self, ranking: np.ndarray, words: int) -> float:
        """Return the accuracy after labelling the first sentences, up to this many words."""
        labelled = list(self.text.select(first_sentences(self.text, ranking, words)))
        tags = np.concatenate([self.tags[_key(sentence)] for sentence in labelled])
        changes = {"labelled": Corpus.from_sentences(labelled), "labelled_tags": tags}
        return self.job.score(self.job.pipeline(self.job.method, **changes))


def run_case(folder: Path, path: Path) -> list[float]:
    trial = Trial(path, folder)
    size = min(len(trial.pool), max(WORDS))
    chosen = most_instructive(trial.text, trial.pool, trial.priorities, [], size)
    draws = [np.random.default_rng(seed).permutation(trial.pool) for seed in range(RANDOM_DRAWS)]
    scores = [trial.job.score(trial.nlp)]
    for words in WORDS:
        scores += [
            np.mean([trial.score(draw, words) for draw in draws]),
            trial.score(chosen, words),
        ]
    return scores


def main(data: Path, langs: str = "", work: Path | None = None) -> None:
    """Accuracy on `africa` after labelling sentences: chosen as on a review page, or at random."""
    headings = [f"{words:,} words, {how}" for words in WORDS for how in ("random", "chosen")]
    print_row(["`africa`", "No labels", *headings], header=True)
    rows, manifests = [], cases(data, "africa", langs)
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(2) as pool:
        results = pool.map(partial(run_case, work or Path(name)), manifests.values())
        for lang, row in zip(manifests, results, strict=True):
            rows.append(row)
            print_row([lang, *row])
    print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])
