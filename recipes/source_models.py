"""The recipe of `data/sources/LANG.npz`: a source language's tokenizer, tagger and lemmatizer.

The treebanks are small, so the tagger also sees each word's entry in the dictionaries, and the tags
of its English translations. The model follows the habits of the first treebank.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from spacy_xpos.alignment.aligner import Aligner
from spacy_xpos.errors import file_error
from spacy_xpos.formats.bitext import read_bitext
from spacy_xpos.formats.dictionary import lexicon_for_text, read_dictionary
from spacy_xpos.formats.jobs.manifest import Manifest
from spacy_xpos.formats.release.job_sources import sources_of
from spacy_xpos.formats.release.licence_table import find_licence_table, read_licence_table
from spacy_xpos.formats.release.licences import require_open
from spacy_xpos.formats.tagged.treebank import Sentence, read_gold
from spacy_xpos.lemmas.learning.rules import lemmatizer_of
from spacy_xpos.lemmas.lemmatizer import Lemmatizer
from spacy_xpos.models.chain.model import Chain
from spacy_xpos.models.features.matrix import Features
from spacy_xpos.models.learners.crf import LABELLED_L2, CrfLearner
from spacy_xpos.sources.table import ENGLISH
from spacy_xpos.steps.prepare.sources.lemmas import lemmas_in
from spacy_xpos.steps.prepare.sources.models import SourceModel, source_model
from spacy_xpos.text.corpus import Corpus, sum_rows
from spacy_xpos.text.lattice import Lattice
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.spelling import fold
from spacy_xpos.text.tags import UD_TAGS, one_hot, tag_bits
from spacy_xpos.tokenization.analyser import Analyser
from spacy_xpos.tokenization.languages import shared_splitter
from spacy_xpos.tokenization.learning.segmentation import learn_segmentation

from .written_examples import written_examples

_MOST_PAIRS = 8000  # from the end of each bitext, which of a Bible is the New Testament
_LEAST_VOTES, _LEAST_SHARE = 0.3, 0.3  # of a word, and of each tag that is counted for it
# How much a sentence counts, beside one of the first treebank.
_OTHER_TREEBANK, _WRITTEN_EXAMPLE = 0.5, 3
# A further treebank has another habit if it gives a word a tag this many times as often.
_HABIT_RATIO, _FEWEST_USES = 3, 4
# To keep the model small, a listed word that the texts lack is dropped if it is this long, or only
# a verb. Its ending says as much.
_LONG_WORD = 10


def learn_source(job: Manifest) -> SourceModel:
    """Learn from a job's `labelled` treebanks, and from any `bitexts` and `dictionaries`.

    Raises:
        XposError: The job has no treebank, or a file is not stated to be openly licensed.
    """
    if not job.labelled:
        raise file_error(job.name, None, "this needs treebanks under `labelled`. Add them.")
    table = find_licence_table(job.labelled[0].file.path)
    require_open(sources_of(job, table=read_licence_table(table) if table else None))
    first, *others = (read_gold(entry.file).sentences for entry in job.labelled)
    further, written = [each for x in others for each in x], written_examples(job.lang)
    pairs = list(_pairs(job))
    tokenizer, translated = None, Corpus.from_sentences([])
    if job.lang != ENGLISH.lang:
        examples = [x.segmented for x in first + written * _WRITTEN_EXAMPLE if x.segmented]
        lines = [target for _, target in pairs]
        tokenizer = learn_segmentation(job.lang, None, lines, examples=examples).tokenizer
        translated = Corpus.from_sentences(map(Analyser(tokenizer).words, lines))

    text = Corpus.from_sentences(each.words for each in first + written + further)
    weights = [_one_hot(first + written), *([_in_habits_of(first, further)] if further else [])]
    counts = len(first), len(written), len(further)
    emphasis = np.repeat(np.array([1, _WRITTEN_EXAMPLE, _OTHER_TREEBANK], np.float32), counts)
    features = _features(job, [source for source, _ in pairs], translated, text)
    lattice = Lattice(text, np.concatenate(weights), emphasis=emphasis)
    tagger: Chain = CrfLearner(l2=LABELLED_L2)(lattice, UD_TAGS, features)
    lemmatizer = source_lemmatizer([first, *others], translated.words)
    return SourceModel(tokenizer, tagger, lemmatizer)


def _pairs(job: Manifest) -> Iterator[tuple[str, str]]:
    for entry in job.bitexts:
        text = read_bitext(entry.files, ENGLISH.lang, job.lang)
        pairs = zip(text.source.texts, text.target.texts, strict=True)
        yield from list(filter(all, pairs))[-_MOST_PAIRS:]


def _one_hot(sentences: list[Sentence]) -> np.ndarray:
    return one_hot([tag for sentence in sentences for tag in sentence.tags])


def _in_habits_of(first: list[Sentence], further: list[Sentence]) -> np.ndarray:
    """Return weights [tokens, 17] for `further` that also allow what `first` would have given."""
    both = Corpus.from_sentences(each.words for each in first + further)
    keys = both.map_words(lambda word: f"{fold(word)} {word.islower()}")
    ours, weights = _one_hot(first), _one_hot(further)
    words = keys.ids[len(ours) :]
    usual = sum_rows(keys.ids[: len(ours)], ours, len(keys.words))[words]
    theirs = sum_rows(words, weights, len(keys.words))[words]
    share = ((usual * weights).sum(axis=1) + 0.5) / (usual.sum(axis=1) + 1)
    their_share = (theirs * weights).sum(axis=1) / theirs.sum(axis=1)
    is_habit = (usual.sum(axis=1) >= _FEWEST_USES) & (their_share > _HABIT_RATIO * share)
    # Some treebanks tag the words of a name or a title by what they would otherwise be.
    is_capitalized = [n > 0 and w[0].isupper() for x in further for n, w in enumerate(x.words)]
    may_be_name = weights[:, [UD_TAGS.index(tag) for tag in ("NOUN", "ADJ", "X")]].any(axis=1)
    weights[is_habit] += usual[is_habit]
    weights[may_be_name & np.array(is_capitalized), UD_TAGS.index("PROPN")] = 1
    return weights.clip(max=1)


def _features(job: Manifest, english: list[str], translated: Corpus, labelled: Corpus) -> Features:
    """Return the lexicon, and as a word's cluster the set of its translations' tags."""
    clusters = _translated_tags(english, translated) if english else {}
    if not job.dictionaries:
        return Features(Lexicon(clusters), clusters)
    text = Corpus.joined([translated, labelled])
    dictionaries = [read_dictionary(x.file, job.lang, x.tag_map) for x in job.dictionaries]
    lexicon = lexicon_for_text(dictionaries, text)[0]
    seen, verb = set(map(lexicon.key, text.words)), tag_bits(["VERB"])
    entries = {
        key: bits
        for key, bits in lexicon.entries.items()
        if key in seen or (len(key) < _LONG_WORD and bits != verb)
    }
    return Features(replace(lexicon, entries=entries), clusters)


def _translated_tags(english: list[str], translated: Corpus) -> dict[str, int]:
    """Return the `tag_bits` of the common tags of each folded word's English translations."""
    source = Corpus.from_sentences(map(shared_splitter(ENGLISH.lang, None).words, english))
    links = Aligner()(source, translated)
    source_tokens, target_tokens = links.tokens(source, translated)
    tags = source_model(ENGLISH).tagger.marginals(source)[source_tokens]
    keys = translated.map_words(fold)
    votes = sum_rows(keys.ids[target_tokens], tags * links.posterior[:, None] ** 2, len(keys.words))
    totals = votes.sum(axis=1, keepdims=True)
    is_common = (votes >= _LEAST_SHARE * totals) & (totals > _LEAST_VOTES)
    bits = is_common @ np.array([tag_bits([tag]) for tag in UD_TAGS])
    return {key: value for key, value in zip(keys.words, bits.tolist(), strict=True) if value}


def source_lemmatizer(treebanks: Sequence[list[Sentence]], words: list[str]) -> Lemmatizer:
    """Give each form its commonest lemma in the first treebank that has it.

    For an unknown form, a lemma that is among the language's other `words` is preferred.
    """
    lemmas: dict[str, dict[str, str]] = defaultdict(dict)
    for sentences in reversed(treebanks):
        for tag, table in lemmas_in(sentences).items():
            lemmas[tag] |= table
    listed = Lexicon().with_entries((word, tag_bits(UD_TAGS)) for word in words if word.islower())
    return replace(lemmatizer_of(lemmas), headwords=listed)
