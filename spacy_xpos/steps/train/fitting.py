"""From the constraints to a trained tagger.

The token and type constraints are coupled into a lattice, which has a weight for each tag of each
training token (Täckström et al. 2013, section 2.3). Labelled sentences and a speaker's answers
then go into the same lattice, which is our own addition. The learner fits the tagger to it. If
the job has an encoder, that then gives a second lattice: see `teach`.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...constraints.projection import Votes
from ...constraints.types import TypeConstraints
from ...errors import XposError
from ...evaluation.sample import TaggedSample
from ...models.chain.forgetting import single_names
from ...models.chain.model import Chain
from ...models.features.matrix import Features
from ...models.learners.edited_forms import corrected_symbol_labels, symbols_in, with_edited_forms
from ...reporting.sections.changed_words import ChangedWord, changed_words
from ...runtime.progress import announce
from ...text.characters.symbols import SYMBOL_TAGS
from ...text.corpus import Corpus
from ...text.lattice import Lattice
from ...text.lexicon import Lexicon
from ...text.private_words import contact_keys
from ...text.spelling import fold
from ...text.tags import allowed_labels
from ..constrain_types import type_constraints
from ..methods import Method
from ..work.folder import WorkFolder, load_votes
from ..work.outputs import CLUSTERS, TYPES
from ..work.prepared import PreparedCorpus
from .teach import Lesson, labelled_lattice

_ENOUGH_NUMBERS = 100  # with fewer in its text, as in a Bible, a tagger cannot learn digits


@dataclass(frozen=True)
class Fitted:
    """A trained tagger, with what it was made from."""

    prepared: PreparedCorpus
    method: Method
    text: Corpus  # what `votes` and `types` describe. Of a large corpus, it is a sample.
    votes: Votes
    types: TypeConstraints
    training_tokens: int
    lesson: Lesson | None  # if the job has an encoder
    sample: TaggedSample  # its `model` is the tagger
    untaught: TaggedSample  # the same before any `lesson`


def fit(work: WorkFolder, method: Method) -> Fitted:
    """Train the tagger of a work folder, and let any encoder teach it."""
    prepared, method = work.corpus_and_method(method)
    text, votes = load_votes(work, prepared, method)
    types = work.load(TYPES)
    model, lattice = fit_tagger(work, prepared, method, types)
    tokens = len(lattice.text.ids)
    if model.rows:
        model = for_typed_text(model, prepared, text)
    sample = untaught = TaggedSample.of(model, text, votes, types)
    lesson = Lesson.give(work, prepared, method, model) if prepared.job.encoder else None
    if lesson:
        taught = lesson.teaching.taught
        sample = TaggedSample.of(
            taught if model.rows else for_typed_text(taught, prepared, text), text, votes, types
        )
        tokens = tokens or lesson.metadata()["tokens"]
    return Fitted(prepared, method, text, votes, types, tokens, lesson, sample, untaught)


def fit_tagger(
    work: WorkFolder, prepared: PreparedCorpus, method: Method, types: TypeConstraints
) -> tuple[Chain, Lattice]:
    """Train the tagger, and return it with the lattice that it was trained on. Nothing is saved.

    `prepared` and `types` are passed in, so that a caller can try others than those in `work`.
    If the job's encoder is its only evidence, the tagger is left untrained, for that to teach.

    Raises:
        XposError: There is no sentence to train on.
    """
    lattice = _build_lattice(work, prepared, method, types)
    # When tagging, a word's tags are limited by the first of these lexicons that lists it.
    pruning = lattice.pruning
    if prepared.known.answers.entries:
        lattice = lattice.corrected(prepared.known.answers, method.labels)
        pruning = (prepared.known.answers, *pruning)
    clusters = work.load(CLUSTERS) if method.clusters else {}
    features = Features(prepared.known.lexicon, clusters)
    if len(lattice.text.ids):
        model = method.learner(lattice, method.labels, features)
    else:
        model = Chain.untrained(method.labels, features)
    if not model.has_unnamed_classes:  # a lexicon's tags say nothing about induced classes
        model.pruning = pruning
    model.clitics = prepared.models.clitics
    return model, lattice


def for_typed_text(model: Chain, prepared: PreparedCorpus, text: Corpus) -> Chain:
    """Return the tagger with the forms of the job's words, and with labels for symbols."""
    known = prepared.known
    tags = dict(SYMBOL_TAGS) | dict.fromkeys(prepared.models.sentences.stand_ins or (), "PUNCT")
    if "@" in prepared.models.letters:
        del tags["mention"]
    if text.word_counts()[text.word_mask(str.isdecimal)].sum() >= _ENOUGH_NUMBERS:
        del tags["number"]
    if symbols := symbols_in(model.labels, tags):
        allowed = allowed_labels(known.labelled_tags, model.labels)
        symbols = corrected_symbol_labels(symbols, model.labels, known.labelled, allowed)
    model = with_edited_forms(model, Corpus.joined([text, known.labelled]))
    return replace(model, symbol_labels=symbols, spellings=prepared.models.spellings)


def words_changed_by_user(work: WorkFolder, fitted: Fitted) -> list[ChangedWord]:
    """Compare the tagger with one that is trained without the answers and labelled sentences."""
    prepared, method = fitted.prepared, fitted.method
    first, known = prepared.text.first, prepared.known
    has_other_tags = (
        method.coupling and len(first.target) and (first.sources or known.lexicon.entries)
    )
    if not (known.has_own and has_other_tags) or fitted.sample.model.has_unnamed_classes:
        return []
    announce("  Finding what your own tags have changed")
    unaided = prepared.with_known(
        answers=Lexicon(), labelled=Corpus.from_sentences([]), labelled_tags=known.labelled_tags[:0]
    )
    try:
        model, _ = fit_tagger(work, unaided, method, type_constraints(work, unaided, method))
    except XposError:  # the rest of the data is too little to train on
        return []
    earlier_tags = for_typed_text(model, unaided, fitted.text).predict(fitted.sample.text)
    # What an encoder alone has changed is not the user's doing.
    by_user = {row.word for row in changed_words(fitted.untaught, earlier_tags)}
    return [row for row in changed_words(fitted.sample, earlier_tags) if row.word in by_user]


def private_keys(model: Chain, prepared: PreparedCorpus, text: Corpus) -> frozenset[str]:
    """Return the contacts in a job's text, and its single names unless the user has tagged them.

    `text` is what the tagger was trained from. Of a large corpus, it is a sample.
    """
    first, known = prepared.text.first, prepared.known
    names = {
        name
        for name in single_names(model, text) - set(map(fold, known.labelled.words))
        if not (known.lexicon.bits(name) or known.answers.bits(name))
    }
    sampled = [] if text is first.target else [text]
    whole = Corpus.joined([first.target, known.labelled, *sampled])
    return contact_keys(whole, first.as_typed) | names


def _build_lattice(
    work: WorkFolder, prepared: PreparedCorpus, method: Method, types: TypeConstraints
) -> Lattice:
    """Return the lattice of the coupled constraints, followed by any labelled sentences."""
    text, votes = load_votes(work, prepared, method)
    if method.coupling and len(text):
        with np.errstate(invalid="ignore"):  # dividing 0 by 0 is reported below
            lattice = method.coupling(text, votes.tags, types)
    else:
        lattice = Lattice(Corpus.from_sentences([]), votes.tags[:0])  # no tokens, but K columns
    if not np.isfinite(lattice.weights).all():
        raise XposError(
            f"With these settings, the method {method.name} leaves some words with no possible "
            "tag. Keep `smoothing`, `unlisted` and `type_weight` above 0, and use a TagDictionary "
            "only with a HardCoupling."
        )
    if labelled := labelled_lattice(prepared, method):
        assert labelled.emphasis is not None
        lattice = lattice.with_labelled(labelled.text, labelled.weights, labelled.emphasis[0])
    if not len(lattice.text.ids) and not prepared.job.encoder:
        raise XposError("No word could be linked to its translation. Give more sentence pairs.")
    return replace(lattice, word_scores=types.word_scores)
