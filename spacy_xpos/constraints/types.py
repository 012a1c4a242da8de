"""Type constraints: which tags each word can have, by its votes, by dictionaries, or by both.

A part with the role `types` turns `Evidence` into `TypeConstraints`. `TagDictionary` makes the
hard dictionaries of the papers, and `SoftTypes` is our own graded version. A third part,
`LearnedTypes`, is in `calibration`.

In shapes, `tokens` and `words` are those of the target text, and K is the size of the tagset.
*Bits* are a set of UD tags as an integer, where 0 means "no entry": see `text.tags.tag_bits`.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.lexicon import Lexicon
from ..text.spelling import fold, is_punctuation, shape
from ..text.tags import (
    UD_TAGS,
    allowed_labels,
    conversion_matrix,
    label_of,
    listed_labels,
    tag_bits,
)
from ..text.word_scores import WordScores
from .glosses.reading import Glosses
from .normalize import normalize_rows, to_distributions

# Added to `TypeConstraints.projected` before votes are divided by it. This tuned value limits the
# effect of one vote for a tag that the word almost never gets.
PROJECTED_SMOOTHING = 0.1

# Dictionaries follow school grammars, whose word classes differ from UD's. So in `SoftTypes`, a
# word that is listed with the tag on the left may also have the tags on the right.
_IMPLIED_TAGS = {
    "PRON": ["DET"],
    "PART": ["ADP", "AUX", "SCONJ"],
    "ADV": ["PART"],
    "SCONJ": ["PART"],
}
# The weight of the uniform distribution that is added to the graph's, so that no tag's prior is 0.
_GRAPH_SMOOTHING = 0.1
_NUMBER_SHAPES = ("d", "d.d", "d,d")  # such as 12, 1.5 and 1,000: see `text.spelling.shape`
_OPEN_CLASSES = tag_bits(["ADJ", "ADV", "NOUN", "PROPN", "VERB"])
# A word is rare if it occurs less than once in this many tokens. The value is meant to separate
# function words from the rest: a much smaller one would make some of them rare too.
_RARE_ONCE_IN = 2000


@dataclass(frozen=True)
class Evidence:
    """Everything that is known about the target's words, as input to a `types` part.

    Attributes:
        text: The target text, or the sample of it if the corpus has several shards.
        labels: The K tags of the tagset being built.
        votes: [tokens, K]. The token constraints, `Votes.tags`.
        lexicon: The user's dictionaries, merged.
        graph: [words, K]. The result of the method's `graph` part, if it has one.
        lang: The code of the target language.
        tallies: Sums for each word. `Votes` describes every key.
        answers: The tags that a speaker gave to words, from the manifest's `corrections`.
        labelled: The manifest's `labelled` sentences, and the bits [their tokens] of their tags.
        glosses: The glosses of words, some of which the text may lack.
        links_given: Whether the user gave the links of every sentence pair, so that none come
            from our aligner.
    """

    text: Corpus
    labels: tuple[str, ...]
    votes: np.ndarray
    lexicon: Lexicon = field(default_factory=Lexicon)
    graph: np.ndarray | None = None
    lang: str = "und"
    tallies: dict[str, np.ndarray] = field(default_factory=dict)
    answers: Lexicon = field(default_factory=Lexicon)
    labelled: tuple[Corpus, np.ndarray] | None = None
    glosses: Glosses = field(default_factory=Glosses)
    links_given: bool = False

    @cached_property
    def folded_vocabulary(self) -> tuple[list[str], np.ndarray]:
        """The distinct folded words, and [words]: the position of each word among them."""
        return self.text.group_words(fold)

    def pooled(self, rows: np.ndarray) -> np.ndarray:
        """Replace each word's row of [words, n] with the sum of the rows of all its spellings."""
        folded_words, folded_ids = self.folded_vocabulary
        return sum_rows(folded_ids, rows, len(folded_words))[folded_ids]

    def votes_by_word(self) -> np.ndarray:
        """Return [words, K]: the sum of the votes for all spellings of each word."""
        if "votes" in self.tallies:  # these cover the whole corpus, even if `text` is a sample
            return self.pooled(self.tallies["votes"] @ conversion_matrix(self.labels))
        folded_words, folded_ids = self.folded_vocabulary
        return sum_rows(folded_ids[self.text.ids], self.votes, len(folded_words))[folded_ids]

    def labelled_by_word(self) -> np.ndarray:
        """Return [words, K]: how often each word has each tag in the labelled sentences.

        Words are matched by their folded form and by whether they are capitalized, so that a name
        is not confused with a common word.
        """
        if self.labelled is None or not len(self.labelled[0]):
            return np.zeros((len(self.text.words), len(self.labels)), np.float32)
        labelled_text, bits = self.labelled

        def key(word: str) -> str:
            return fold(word) + ("^" if word[0].isupper() else "")

        # The keys of both vocabularies are numbered together, with the target's in front.
        keys = Corpus.from_sentences(
            [list(map(key, self.text.words)), list(map(key, labelled_text.words))]
        )
        target_keys, labelled_keys = np.split(keys.ids, [len(self.text.words)])
        tags = listed_labels(bits, self.labels)
        return sum_rows(labelled_keys[labelled_text.ids], tags, len(keys.words))[target_keys]


@dataclass(frozen=True)
class TypeConstraints:
    """What each word of the target text can be. The field names are stored in step files.

    Attributes:
        expected: float32 [words, K]. Each word's distribution over tags. `TagDictionary` gives a
            row of zeros to a word that has no projected tags.
        allowed: float32 [words, K]. It is 1 for a licensed tag, 0 for a tag that is ruled out,
            and in between for a doubtful one.
        dictionary: The hard dictionary with which a coupling may prune the search space.
        projected: [words, K]. The distribution of each word's votes, if `expected` is calibrated,
            and otherwise None. `RatioCoupling` divides a token's votes by it. `LearnedTypes`
            raises it for tags whose votes should count less, so a row may sum to more than 1.
        word_scores: The calibration's own scores for words, if `expected` is calibrated.
        credible: [words, K]. Like `expected`, but without the user's tags as far as they seem to
            be noise, and with no word surer than it was without them. The accuracy estimate goes by
            this. None means that it is `expected`.
        contradicted: The keys of the manifest whose tags contradict the translation wholesale.
        further_sources: The fields of a `DataSource` for each thing that these were learned from,
            besides the job's data and today's calibration.
    """

    expected: np.ndarray
    allowed: np.ndarray
    dictionary: Lexicon = field(default_factory=Lexicon)
    projected: np.ndarray | None = None
    word_scores: WordScores | None = None
    credible: np.ndarray | None = None
    contradicted: list[str] = field(default_factory=list)
    further_sources: list[dict[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class SoftTypes:
    """Type constraints from a word's pooled votes, and from a dictionary that may be incomplete.

        expected = votes of all the word's spellings + smoothing * prior, scaled to sum to 1

    The prior is uniform. If the method has a graph, it is mostly the word's distribution there.

    Attributes:
        smoothing: How many votes the prior is worth. Higher values make the distributions of rare
            words closer to the prior. It must be above 0 if any word has no votes.
        unlisted: The value of `allowed` for a tag that a word's dictionary entry lacks. Lower
            values trust the entry more, and 1 ignores it. With 0, a word whose spelling rules out
            all its listed tags has no tag left, which the couplings cannot handle.
    """

    smoothing: float = 1.0
    unlisted: float = 0.05

    def __call__(self, evidence: Evidence) -> TypeConstraints:
        """Return the constraints, which have no dictionary to prune with."""
        uniform = 1 / len(evidence.labels)
        prior = uniform if evidence.graph is None else evidence.graph + _GRAPH_SMOOTHING * uniform
        counts = evidence.votes_by_word() + self.smoothing * prior
        return TypeConstraints(
            expected=normalize_rows(counts, smoothing=0), allowed=self.allowed(evidence)
        )

    def allowed(self, evidence: Evidence) -> np.ndarray:
        """Return `TypeConstraints.allowed` [words, K], from the dictionary and the spelling.

        A word without an entry may have any tag that its spelling permits. A word in lower case
        is never PROPN. A punctuation mark is always PUNCT, and no other word is.
        """
        text, labels = evidence.text, evidence.labels
        listed_bits = evidence.lexicon.bits_of(text.words)
        bits = listed_bits.copy()
        for tag, implied_tags in _IMPLIED_TAGS.items():
            bits[(listed_bits & tag_bits([tag])) > 0] |= tag_bits(implied_tags)
        # A capitalized word may be a name, whatever its entry says.
        is_capitalized = text.word_mask(lambda word: word[0].isupper())
        bits[(bits > 0) & is_capitalized] |= tag_bits(["PROPN"])

        allowed = np.where(allowed_labels(bits, labels), 1, self.unlisted).astype(np.float32)
        if "PROPN" in labels:
            allowed[text.word_mask(str.islower), labels.index("PROPN")] = 0
        punct = label_of("PUNCT", labels)
        allowed[:, punct] = 0
        allowed[text.word_mask(is_punctuation)] = np.eye(len(labels))[punct]
        return allowed


@dataclass(frozen=True)
class TagDictionary:
    """Type constraints from a hard dictionary. A word without an entry may have any tag.

    The three dictionaries are those of Täckström et al. (2013), section 4.2. The projected one is
    equation 7 of Das and Petrov (2011).

    Attributes:
        source: Where the entries come from. "projected" takes them from each word's votes, or
            from its distribution in the graph if the method has one. "listed" takes the user's
            dictionaries with the text's punctuation and numbers, and falls back to "projected" if
            there are none. "union" gives a word the tags that either of the two lists for it.
        threshold: The share of a word's votes, or of its graph distribution, that a tag needs to
            enter the projected dictionary. Higher values give fewer tags to a word, and leave it
            without an entry if no tag has enough. The default is that of both papers.
        guess_unlisted: Whether to narrow the allowed tags by frequency and spelling. This is meant
            for jobs with no translation. For example, a rare word without an entry must be of an
            open class. These rules are in neither paper, and do not prune the search space.
    """

    source: Literal["listed", "projected", "union"] = "listed"
    threshold: float = 0.2
    guess_unlisted: bool = False

    def __call__(self, evidence: Evidence) -> TypeConstraints:
        """Return the constraints, in which `allowed` is 0 or 1, together with the dictionary."""
        text, labels, lexicon = evidence.text, evidence.labels, evidence.lexicon
        counts = evidence.votes_by_word() if evidence.graph is None else evidence.graph
        distributions = to_distributions(counts)
        use_listed = self.source != "projected" and bool(lexicon.entries)
        use_projected = self.source != "listed" or not use_listed

        dictionary = with_punctuation_and_numbers(lexicon, text) if use_listed else Lexicon()
        if use_projected:
            projected_bits = _to_bits(distributions >= self.threshold, labels)
            dictionary = dictionary.with_entries(
                zip(text.words, projected_bits.tolist(), strict=True)
            )
        bits = dictionary.bits_of(text.words)
        if self.guess_unlisted:
            bits = _narrow_by_guessing(bits, text)
        return TypeConstraints(
            expected=distributions,
            allowed=allowed_labels(bits, labels).astype(np.float32),
            dictionary=dictionary,
        )


def with_punctuation_and_numbers(lexicon: Lexicon, text: Corpus) -> Lexicon:
    """Return a copy of the lexicon that also lists the text's punctuation marks and numbers.

    Dictionaries leave these out, and a word without an entry could have any tag.
    """
    marks = [(word, tag_bits(["PUNCT"])) for word in text.words if is_punctuation(word)]
    numbers = [(word, tag_bits(["NUM"])) for word in text.words if shape(word) in _NUMBER_SHAPES]
    return lexicon.with_entries(marks + numbers)


def _to_bits(has_label: np.ndarray, labels: tuple[str, ...]) -> np.ndarray:
    """Convert bool [words, K] to bits [words]. A label stands for all UD tags that it covers."""
    has_ud_tag = (has_label @ conversion_matrix(labels).T) > 0
    return has_ud_tag @ (1 << np.arange(len(UD_TAGS)))


def _narrow_by_guessing(bits: np.ndarray, text: Corpus) -> np.ndarray:
    """Return the bits [words] of a dictionary, narrowed by each word's frequency and spelling.

    A rare word without an entry gets the open classes. A frequent one still may have any tag.
    Then these tags are removed from a word, unless they are the last that it has:

    - AUX, if the word is rare.
    - PROPN, if the word is in lower case or is listed as a noun.
    - INTJ, always.
    """
    folded_words, folded_ids = text.group_words(fold)
    counts = np.bincount(folded_ids[text.ids], minlength=len(folded_words))[folded_ids]
    is_rare = counts < len(text.ids) / _RARE_ONCE_IN
    is_not_a_name = text.word_mask(str.islower) | ((bits & tag_bits(["NOUN"])) > 0)
    bits = np.where(bits > 0, bits, np.where(is_rare, _OPEN_CLASSES, 0))
    for tag, is_unlikely in (("AUX", is_rare), ("PROPN", is_not_a_name), ("INTJ", True)):
        without_tag = bits & ~tag_bits([tag])
        bits = np.where(is_unlikely & (without_tag > 0), without_tag, bits)
    return bits
