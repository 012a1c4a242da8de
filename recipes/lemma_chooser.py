"""The recipe of `data/lemma-choosers.npz`: learning which form of a word dictionaries cite.

Each job is built, and the forms of its text get their candidates. Those forms that the job's gold
has too show which candidate is right. Further cases are made by handing some of the gold to the
learner, as a user's labelled sentences or list of headwords, and only the rest then teaches.
"""

import pickle
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spacy_xpos.constraints.calibration.shipped import calibration_for
from spacy_xpos.evaluation.lemmas import scored_as
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.lemmas.edits import edit_between, key_of
from spacy_xpos.lemmas.learning.candidates import find_candidates
from spacy_xpos.lemmas.learning.chooser import CHOOSERS, Chooser, agreement
from spacy_xpos.lemmas.learning.forms import Forms
from spacy_xpos.lemmas.learning.known import Known
from spacy_xpos.lemmas.learning.rows import Rows
from spacy_xpos.lemmas.learning.signs import signs_of
from spacy_xpos.lemmas.learning.translations import Translations
from spacy_xpos.models.networks.fitting import run_adamw
from spacy_xpos.models.networks.network import Network, with_bias
from spacy_xpos.runtime.threads import in_parallel
from spacy_xpos.steps.methods import load_method
from spacy_xpos.steps.work.folder import WorkFolder
from spacy_xpos.steps.work.outputs import PREPARED, TRANSLATIONS
from spacy_xpos.text.annotations import Form, KnownForms
from spacy_xpos.text.clitics import Clitics
from spacy_xpos.text.corpus import Corpus, offsets_from
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.tags import tag_bits

from .calibration import folds_of, prepare_cases
from .cases import Case
from .processes import in_processes

_FOLDS = 5
_STEPS, _BATCH_FORMS, _UNITS, _MEMBERS = 5000, 128, 32, 4
_NOISE, _DECAY = 0.1, 0.1
_FREQUENCY_POWER = 0.6  # a form with n tokens in the gold weighs n to this power
_FULL_FORMS = 1000  # a case with fewer counts less, by the root of its size
_FULL_COVERAGE = 0.8  # as does one with a lower share of right candidates, by the square
_LABELLED_SENTENCES = 30, 100, 300
_FEW_ENTRIES = 5, 30, 200
_PAIRS_FOR_VARIANTS = 150
_OTHER_CITATIONS = 40  # edits
_OPEN_CLASSES = tag_bits(["ADJ", "NOUN", "VERB"])


@dataclass(frozen=True)
class LemmaCase:
    """What a lemmatizer is learned from, with gold lemmas."""

    name: str
    langs: tuple[str, ...]  # the target's and then the sources'
    text: Corpus
    tags: np.ndarray
    linked: Translations
    lexicon: Lexicon
    clitics: Clitics
    gold: list[list[tuple[Form, int]]]  # each token, with the tag that the case's tagger gives it
    known: KnownForms

    @classmethod
    def of(cls, case: Case, manifest: Path) -> "LemmaCase":
        work, entry = WorkFolder(case.folder), read_manifest(manifest).gold
        assert entry
        prepared, model = work.load(PREPARED), case.build(calibration_for(case.lang)).model
        tags = iter(model.predict(case.gold).tolist())
        gold = [
            [
                (Form(*token), next(tags))
                for token in zip(x.words, x.tag_bits, x.annotations.lemmas, strict=True)
            ]
            for x in read_gold(entry.file, entry.tag_map).sentences
        ]
        text, langs = prepared.text.first.target, (case.lang, *case.source_langs)
        known, linked = prepared.known, work.load(TRANSLATIONS)
        clitics = prepared.models.clitics
        return cls(
            case.name,
            langs,
            text,
            model.predict(text),
            linked,
            known.lexicon,
            clitics,
            gold,
            known.forms,
        )

    def with_labelled(self, size: int) -> "LemmaCase":
        size = min(size, len(self.gold) // 2)
        known = KnownForms(labelled=[form for each in self.gold[:size] for form, _ in each])
        return replace(self, name=f"labelled{self.name}", gold=self.gold[size:], known=known)

    def with_headwords(self, has_classes: bool) -> "LemmaCase":
        """List the lemmas of two thirds of the gold, as a dictionary lacks some rare ones."""
        forms = [form for each in self.gold[: 2 * len(self.gold) // 3] for form, _ in each]
        listed = sorted({(form.lemma, form.bits) for form in forms if form.lemma})
        if has_classes:
            return replace(
                self, name=f"headwords{self.name}", lexicon=Lexicon.for_text(listed, self.text)
            )
        known = KnownForms(headwords=[lemma for lemma, _ in listed])
        return replace(self, name=f"unclassed{self.name}", known=known)

    def with_few_entries(self, size: int) -> "LemmaCase":
        """List a few lemmas with their forms, as from a dictionary that has only been begun."""
        forms = sorted({form for each in self.gold for form, _ in each if form.lemma})
        lemmas = sorted({(form.lemma, form.bits) for form in forms if form.bits & _OPEN_CLASSES})
        listed = set(lemmas[:: len(lemmas) // size + 1])
        table = [form for form in forms if (form.lemma, form.bits) in listed]
        lexicon = Lexicon.for_text([form[:2] for form in table], self.text)
        known = KnownForms(tables=table)
        return replace(self, name=f"few{self.name}", lexicon=lexicon, known=known)

    def citing_otherwise(self) -> "LemmaCase":
        """Return the case as if dictionaries cited each class by its commonest inflected form.

        Only a list or labelled sentences can show that, so the networks learn to trust those.
        """
        forms = sorted(
            {
                (x.bits, key_of(x.word), key_of(x.lemma))
                for each in self.gold
                for x, _ in each
                if x.lemma
            }
        )
        edits = Counter(
            (bits, edit_between(lemma, word)) for bits, word, lemma in forms if word != lemma
        )
        commonest = [rule for rule, _ in edits.most_common(_OTHER_CITATIONS)]

        def recited(form: Form) -> Form:
            lemma = key_of(form.lemma)
            for bits, edit in commonest:
                fits = lemma.startswith(edit.old_start) and lemma.endswith(edit.old_end)
                if (
                    bits == form.bits
                    and bits & _OPEN_CLASSES
                    and fits
                    and edit.stem_length(lemma) > 1
                ):
                    stem = lemma[len(edit.old_start) :][: edit.stem_length(lemma)]
                    return form._replace(lemma=edit.new_start + stem + edit.new_end)
            return form

        gold = [[(recited(form), tag) for form, tag in each] for each in self.gold]
        return replace(self, name=f"otherwise{self.name}", gold=gold)

    def variants(self, number: int) -> Iterator["LemmaCase"]:
        """Yield the case, and some with other evidence, which take turns by its number."""
        yield self
        is_plain = not self.lexicon.entries and len(self.text) >= _PAIRS_FOR_VARIANTS
        cited = self.citing_otherwise() if is_plain and number // 5 % 2 else self
        other = self
        if is_plain and number % 5 < 2:
            yield (other := cited.with_labelled(_LABELLED_SENTENCES[number // 5 % 3]))
        elif is_plain and number % 5 < 4:
            yield (other := cited.with_headwords(has_classes=number % 3 > 0))
        elif is_plain:
            yield (other := self.with_few_entries(_FEW_ENTRIES[number // 5 % 3]))
        if number % 11 == 0:
            yield replace(other, name=f"untranslated{other.name}", linked=Translations())


class Examples(NamedTuple):
    """Some forms of a case, each with all its candidates."""

    inputs: np.ndarray  # float16 [rows, columns]
    right: np.ndarray  # [rows], the share of the form's gold tokens that have this lemma
    sizes: np.ndarray  # [forms], the number of each one's rows
    weights: np.ndarray  # [forms]


class Described(NamedTuple):
    """A case whose inputs for the first network are in a file, since they are large."""

    langs: tuple[str, ...]
    path: Path
    examples: Examples


def fit_lemma_choosers(
    manifests: Sequence[Path], folder: Path, out: Path, steps: int = _STEPS
) -> None:
    """Fit choosers, in which every language is held out by one, and save them.

    The arguments are as for `calibration.calibrate`, and each job's gold must have lemmas.
    """
    cases = prepare_cases(manifests, folder, load_method())
    jobs = list(enumerate(zip(cases, manifests, strict=True)))
    described = in_processes(partial(_describe_job, folder), jobs, "Finding the candidates")
    CHOOSERS.save(fit_choosers([each for job in described for each in job], steps), out)


def _describe_job(folder: Path, job: tuple[int, tuple[Case, Path]]) -> list[Described]:
    return [describe(case, folder) for case in LemmaCase.of(*job[1]).variants(job[0])]


def describe(case: LemmaCase, folder: Path) -> Described:
    forms = Forms.of(case.text, case.tags, case.linked, Known(case.known, case.lexicon))
    found = find_candidates(forms)
    rows = Rows.of(forms, found)
    signs = signs_of(forms, found, rows)

    gold: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    for form, tag in (token for sentence in case.gold for token in sentence if token[0].lemma):
        pieces, host = case.clitics.split(form.word)
        gold[key_of(pieces[host]), tag][scored_as(key_of(form.lemma))] += 1
    names = zip(map(forms.words.__getitem__, forms.ids), forms.tags.tolist(), strict=True)
    lemmas = [
        Counter() if n in forms.known else gold.get(x, Counter()) for n, x in enumerate(names)
    ]
    candidates = zip(rows.forms.tolist(), found.lemma_ids.tolist(), strict=True)
    right = np.array([lemmas[form][found.lemmas[lemma]] for form, lemma in candidates], np.float32)
    totals = np.add.reduceat(right, rows.first)
    is_example, coverage = totals > 0, totals.sum() / max(sum(x.total() for x in lemmas), 1)
    weights = totals[is_example].astype(float) ** _FREQUENCY_POWER
    weights *= min(len(weights) / _FULL_FORMS, 1) ** 0.5 / max(weights.sum(), 1)
    weights *= min(coverage / _FULL_COVERAGE, 1) ** 2

    used = is_example[rows.forms]
    path = folder / f"{case.name}.signs"
    path.write_bytes(pickle.dumps((signs, rows, forms.weights, used)))
    shares, sizes = right[used] / totals[rows.forms[used]], np.bincount(rows.forms)[is_example]
    return Described(case.langs, path, Examples(signs[:, used].T.copy(), shares, sizes, weights))


def fit_choosers(cases: list[Described], steps: int = _STEPS) -> list[Chooser]:
    folds = folds_of([case.langs[0] for case in cases], _FOLDS)
    return [
        _fit_fold(fold, [x for x in cases if set(fold).isdisjoint(x.langs)], steps)
        for fold in folds
    ]


def _fit_fold(left_out: list[str], cases: list[Described], steps: int) -> Chooser:
    first = fit_ranker([case.examples for case in cases], steps)
    further = in_processes(partial(_agreement, first), [x.path for x in cases], "Choosing once")
    examples = [
        case.examples._replace(inputs=np.hstack([case.examples.inputs, more]))
        for case, more in zip(cases, further, strict=True)
    ]
    return Chooser(left_out, first, fit_ranker(examples, steps))


def _agreement(first: Network, path: Path) -> np.ndarray:
    signs, rows, weights, used = pickle.loads(path.read_bytes())
    return agreement(first, signs, rows, weights)[:, used].T


def fit_ranker(examples: Sequence[Examples], steps: int) -> Network:
    """Return the mean of some networks, since one alone cites a class by luck where it is close."""
    joined = Examples(*map(np.concatenate, zip(*examples, strict=True)))
    return Network.mean_of(in_parallel(partial(_fit_member, joined, steps), range(_MEMBERS)))


def _fit_member(examples: Examples, steps: int, seed: int) -> Network:
    """Minimize the cross-entropy of a softmax over each form's candidates."""
    inputs, right, sizes, weights = examples
    rng, starts = np.random.default_rng(seed), offsets_from(sizes)
    network = Network.initial(rng, inputs.shape[1] + 1, _UNITS, 1)
    most_rows = _BATCH_FORMS * sizes.max()
    noise = _NOISE * rng.standard_normal((2 * most_rows, inputs.shape[1]), np.float32)

    def gradients(forms: np.ndarray) -> list[np.ndarray]:
        offsets = offsets_from(sizes[forms])
        rows = np.arange(offsets[-1]) + np.repeat(starts[forms] - offsets[:-1], sizes[forms])
        x = with_bias(inputs[rows] + noise[rng.integers(most_rows) :][: len(rows)])
        return ranking_gradients(network, x, right[rows], sizes[forms])

    batches = rng.choice(len(sizes), (steps, _BATCH_FORMS), p=weights / weights.sum())
    run_adamw(network.layers, map(gradients, batches), steps, _DECAY)
    return network


def ranking_gradients(
    network: Network, x: np.ndarray, right: np.ndarray, sizes: np.ndarray
) -> list[np.ndarray]:
    """Return the gradient of the mean loss of some forms, whose rows `x` are together."""
    activations, scores = network.forward(x)
    first = offsets_from(sizes)[:-1]
    odds = np.exp(scores[:, 0] - np.maximum.reduceat(scores[:, 0], first).repeat(sizes))
    errors = (odds / np.add.reduceat(odds, first).repeat(sizes) - right) / len(sizes)
    return network.backward(x, activations, errors[:, None].astype(x.dtype))
