"""The recipe of `data/parsing-networks.npz`: learning to parse a language from its evidence.

Each job is built up to its tagger. The network then learns the trees of the job's gold, from that
tagger's tags and from what the job's own text shows of each word. Some jobs are also learned from
as if they had no translation.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from spacy_xpos.constraints.calibration.shipped import calibration_for
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.steps.methods import load_method
from spacy_xpos.steps.parse_sources import source_trees
from spacy_xpos.steps.work.folder import WorkFolder
from spacy_xpos.steps.work.outputs import ALIGNED, PREPARED
from spacy_xpos.syntax.learning import TaggedText, describe
from spacy_xpos.syntax.learning.evidence import Evidence
from spacy_xpos.syntax.learning.fitting import (
    WIDTH,
    AdamW,
    Learn,
    Lesson,
    Schedule,
    fit,
    initial_weights,
)
from spacy_xpos.syntax.learning.projection import LinkedTrees
from spacy_xpos.syntax.learning.shipped import MEMBERS, PRIORS, Prior
from spacy_xpos.syntax.network import Block
from spacy_xpos.syntax.vocabulary import FIRST_KEY, FIRST_KEY_ROW, KINDS, SHAPE, TAG
from spacy_xpos.text.corpus import Corpus, offsets_from
from spacy_xpos.text.trees import Trees

from .calibration import prepare_cases
from .cases import Case
from .processes import in_processes

_SCHEDULE = Schedule(rate=4e-3, decay=0.05)
_FULL_WORDS = 15_000  # a pass has about this many of a language, by the root of its gold's size
_MOST_REPEATS = 3  # of a sentence in one pass
_HIDDEN = 0.15  # how often each part of a token's evidence is left out
_LANGUAGE_NOISE = 0.15
_UNTRANSLATED = 5  # every so many jobs is also learned from without its links


@dataclass(frozen=True)
class TreeCase:
    """A gold text with its trees, as one job's parser would see it."""

    langs: list[str]  # its own, and then those whose gold its sources' models have seen
    text: Corpus
    trees: Trees
    rows: np.ndarray  # int [tokens, any]: from `Vocabulary.token_rows`
    evidence: Evidence


def fit_parsing_networks(manifests: Sequence[Path], work: Path, out: Path, passes: int = 6) -> None:
    """Fit the networks on jobs as for `calibrate`, whose gold has trees, and save them."""
    cases = prepare_cases(manifests, work, load_method())
    jobs = list(enumerate(zip(cases, manifests, strict=True)))
    found = [case for each in in_processes(_of_job, jobs, "Parsing the sources") for case in each]
    PRIORS.save(fit_priors(found, passes), out)


def _of_job(job: tuple[int, tuple[Case, Path]]) -> list[TreeCase]:
    number, (case, manifest) = job
    work, entry = WorkFolder(case.folder), read_manifest(manifest).gold
    assert entry
    shard, tagger = work.load(PREPARED).text.first, case.build(calibration_for(case.lang)).model
    sentences, sources = source_trees(shard, work.load(ALIGNED).links, {})
    text = shard.target.select(sentences)
    tagged = TaggedText(text, tagger.predict(text), tagger.marginals(text))
    trees = Trees.of([each.annotations for each in read_gold(entry.file, entry.tag_map).sentences])
    gold = [case.lang, *case.source_langs], case.gold, tagger.predict(case.gold), trees
    return cases_of(number, tagged, list(sources.values()), *gold)


def cases_of(
    number: int,
    tagged: TaggedText,
    sources: list[LinkedTrees],
    langs: list[str],
    gold: Corpus,
    tags: np.ndarray,
    trees: Trees,
) -> list[TreeCase]:
    found, universal = [], Trees(trees.heads, trees.universal_relations())
    for each in [sources, []] if number % _UNTRANSLATED == 0 else [sources]:
        vocabulary, _, evidence = describe(tagged, each)
        rows = vocabulary.token_rows(gold, tags)
        used = np.union1d(rows, np.arange(FIRST_KEY_ROW))  # the others would only take up memory
        kept = evidence._replace(rows=evidence.rows[used])
        found.append(TreeCase(langs, gold, universal, used.searchsorted(rows), kept))
    return found


def fit_priors(cases: list[TreeCase], passes: int) -> list[Prior]:
    """Cut the languages into `MEMBERS` folds in two ways, and leave out each fold once."""
    langs = sorted({case.langs[0] for case in cases})
    folds = [langs[n::MEMBERS] for n in range(MEMBERS)]
    folds += [
        [x for place, x in enumerate(langs) if (place + place // MEMBERS) % MEMBERS == n]
        for n in range(MEMBERS)
    ]
    return [fit_prior(cases, fold, passes, seed) for seed, fold in enumerate(folds)]


def fit_prior(cases: list[TreeCase], left_out: list[str], passes: int, seed: int) -> Prior:
    cases = [case for case in cases if set(case.langs).isdisjoint(left_out)]
    random, text = np.random.default_rng(seed), Corpus.joined([case.text for case in cases])
    heads = np.concatenate([case.trees.heads for case in cases])
    trees = Trees(heads, np.concatenate([case.trees.relations for case in cases]))
    words: Counter[str] = Counter()
    for case in cases:
        words[case.langs[0]] += len(case.text.ids)
    repeats = [min((_FULL_WORDS / words[case.langs[0]]) ** 0.5, _MOST_REPEATS) for case in cases]
    rates = np.repeat(repeats, [len(case.text) for case in cases])
    drawn = ((rates + random.random(len(rates))).astype(int) for _ in range(passes))
    chosen = list(map(partial(np.repeat, np.arange(len(text))), drawn))
    weights, inputs = initial_weights(random), EvidenceInputs(cases, random)
    fit(weights, inputs, Lesson.of(text, trees), chosen, _SCHEDULE)
    return Prior(left_out, inputs.weights, weights)


class EvidenceInputs:
    """Vectors as `Prior.parser_for` makes them, with some of the evidence hidden."""

    def __init__(self, cases: list[TreeCase], random: np.random.Generator) -> None:
        starts = offsets_from(np.array([len(case.evidence.rows) for case in cases]))
        self._case_of = np.repeat(np.arange(len(cases)), [len(case.rows) for case in cases])
        self._rows = rows = np.concatenate([case.rows for case in cases])
        self._signs_of = np.delete(rows, SHAPE, axis=1) + starts[self._case_of, None]
        self._signs = np.concatenate([case.evidence.rows for case in cases])
        self._languages = np.array([case.evidence.language for case in cases])
        shapes = {
            "signs": ((1 + len(KINDS), self._signs.shape[1], WIDTH), 0.1),
            "language": ((self._languages.shape[1], WIDTH), 0.1),
            "rows": ((FIRST_KEY_ROW, WIDTH), 0.5),
        }
        self.weights = {
            x: y * random.standard_normal(z, np.float32) for x, (z, y) in shapes.items()
        }
        self._optimizer = AdamW(self.weights)

    def vectors(self, block: Block, random: np.random.Generator) -> tuple[np.ndarray, Learn]:
        tokens, count = block.tokens, len(block.lengths)
        is_kept = random.random((*tokens.shape, 1 + len(KINDS))) > _HIDDEN
        is_kept[..., TAG] = is_kept[0, :, TAG]  # a language has all of its tags or none
        language = self._languages[self._case_of[tokens[0]]]
        language += _LANGUAGE_NOISE * random.standard_normal(language.shape, np.float32)
        language *= random.random((count, 1)) > _HIDDEN
        inputs = {
            "signs": self._signs[self._signs_of[tokens] * is_kept],  # the first row is zeros
            "language": np.broadcast_to(language, (len(tokens), *language.shape)),
            "rows": np.eye(FIRST_KEY_ROW, dtype=np.float32)[self._rows[tokens, :FIRST_KEY]].sum(2),
        }
        inputs = {name: each.reshape(tokens.size, -1) for name, each in inputs.items()}
        vectors = sum(x @ self.weights[name].reshape(-1, WIDTH) for name, x in inputs.items())

        def learn(slopes: np.ndarray, share: float) -> None:
            gradients = {name: x.T @ slopes.reshape(-1, WIDTH) for name, x in inputs.items()}
            self._optimizer.step(gradients, _SCHEDULE.rate * share, _SCHEDULE.decay)

        return np.reshape(vectors, (*tokens.shape, WIDTH)), learn
