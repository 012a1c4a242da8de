"""The lemmas that each form may have.

Two words that share a translation and a stem show an edit that the language has. A form's
candidates are itself, what the commonest edits make of it, and words with the same translation.
A candidate need not occur anywhere, since many a lemma is rarer than its forms.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
from scipy import sparse

from ...text.corpus import numbered
from ...text.lexicon import Lexicon
from ...text.spelling import strip_accents
from ...text.tags import CLOSED_TAGS, UD_TAGS
from ..edits import NO_EDIT, Edit, edit_between, shared_start
from ..lemmatizer import LONGEST_AFFIX, SHORTEST_STEM
from .forms import Forms

Rule = tuple[int, Edit]  # with the position of a tag
# By the letters that go from the start, and then by those from the end.
_RuleIndex = dict[str, dict[str, list[tuple[float, Edit]]]]

_LEAST_SHARE, _LEAST_LINKS = 0.2, 0.05  # of a word's links, for a meaning to be one of its own
_GROUP_SIZE = 40  # the best-linked words of a meaning, which are compared with the first few
_FIRST_FEW = 8
# Only a function word that is this common may have a lemma with another stem. In the open classes,
# such a candidate is as often a synonym as the lemma.
_IRREGULAR_USES = 4
_SAMPLED_WORDS = 8000  # that are compared with the headwords
# How much a rule counts for each example: of two words, of a word and its bare stem, of a word and
# a headword, and of a word and its known lemma.
_RULE_WEIGHTS = 1, 0.3, 0.3, 5
_LEAST_WEIGHT = 1.5
_RULES_FOR_AFFIX = 8
_MOST_UNSEEN = 8  # candidates of a form


@dataclass(frozen=True)
class Candidates:
    """Each *row* is a form with one candidate. A form's rows are together, and itself is first.

    Attributes:
        forms: int [rows], the number of each row's form.
        lemmas: The distinct candidates.
        lemma_ids: int [rows], positions in those.
        edits: The distinct edits.
        edit_ids: int [rows], positions in those.
        examples: The number of each kind of example for each rule.
    """

    forms: np.ndarray
    lemmas: list[str]
    lemma_ids: np.ndarray
    edits: list[Edit]
    edit_ids: np.ndarray
    examples: list[Counter[Rule]]


def find_candidates(forms: Forms) -> Candidates:
    words, main_tags = forms.words, forms.counts.argmax(axis=1).tolist()
    groups = _words_by_meaning(forms.links, _LEAST_SHARE, _LEAST_LINKS)
    of_pairs, relatives = _compare_words(words, main_tags, groups)
    examples = [of_pairs, _to_stems(of_pairs), _to_headwords(forms, main_tags), _to_known(forms)]
    index = _index(examples)
    irregular, vocabulary = _irregular(forms, groups), set(words)

    sizes: list[int] = []
    lemmas: list[str] = []
    edits: list[Edit] = []
    for number, (word, tag) in enumerate(zip(forms.ids.tolist(), forms.tags.tolist(), strict=True)):
        key = words[word]
        found = _edited(key, tag, index[tag], vocabulary, forms.headwords)
        is_closed = UD_TAGS[tag] in CLOSED_TAGS
        related = relatives[word] + irregular[word] if is_closed else relatives[word]
        for other in [*map(words.__getitem__, related), *_headwords_in(key, tag, forms)]:
            if other not in found:
                found[other] = edit_between(key, other)
        if is_closed:  # function words that differ only in their tones are different words
            plain = strip_accents(key)
            found = {x: edit for x, edit in found.items() if x == key or strip_accents(x) != plain}
        if given := forms.known.get(number):
            found.setdefault(given, edit_between(key, given))
        sizes.append(len(found))
        lemmas += found
        edits += found.values()
    rows = np.repeat(np.arange(len(sizes)), sizes)
    return Candidates(rows, *numbered(lemmas), *numbered(edits), examples)


def _words_by_meaning(links: sparse.csr_array, share: float, least: float) -> dict[int, list[int]]:
    """Return the words that have each meaning, the best linked first."""
    pairs = links.tocoo()
    kept = np.flatnonzero(pairs.data > np.maximum(share * links.sum(axis=1)[pairs.row], least))
    kept = kept[np.argsort(-pairs.data[kept], kind="stable")]
    groups = defaultdict(list)
    for word, meaning in zip(pairs.row[kept].tolist(), pairs.col[kept].tolist(), strict=True):
        groups[meaning].append(word)
    return {meaning: group[:_GROUP_SIZE] for meaning, group in groups.items()}


def _compare_words(
    words: list[str], tags: list[int], groups: dict[int, list[int]]
) -> tuple[Counter[Rule], dict[int, list[int]]]:
    """Return the rules between words that share a meaning and a stem, and each one's relatives."""
    rules: Counter[Rule] = Counter()
    relatives = defaultdict(list)
    pairs = {
        (a, b) for x in groups.values() for n, a in enumerate(x) for b in x[: min(n, _FIRST_FEW)]
    }
    for first, second in sorted(pairs):
        a, b = words[first], words[second]
        if a[:2] == b[:2] or a[-3:] in b or b[-3:] in a or b[1:4] in a:  # a quick first test
            edit = edit_between(a, b)
            if edit.stem_length(a) >= max(SHORTEST_STEM, min(len(a), len(b)) / 3):
                rules[tags[first], edit] += 1
                rules[tags[second], edit.reversed()] += 1
                relatives[first].append(second)
                relatives[second].append(first)
    return rules, defaultdict(list, {word: x[:_FIRST_FEW] for word, x in relatives.items()})


def _irregular(forms: Forms, groups: dict[int, list[int]]) -> dict[int, list[int]]:
    """Return the main words for the meanings of each common word, as "be" is for "was"."""
    is_common = (forms.counts.sum(axis=1) >= _IRREGULAR_USES).tolist()
    cited = _words_by_meaning(forms.cited_links, share=0, least=0.5)
    others: dict[int, list[int]] = defaultdict(list)
    for meaning, group in groups.items():
        for word in filter(is_common.__getitem__, group):
            others[word] += group[:4] + cited.get(meaning, [])[:3]
    return others


def _to_stems(rules: Counter[Rule]) -> Counter[Rule]:
    bare: Counter[Rule] = Counter()
    for (tag, edit), count in rules.items():
        if (edit.new_start or edit.new_end) and (edit.old_start or edit.old_end):
            bare[tag, Edit(edit.old_start, "", edit.old_end, "")] += count
    return bare


def _to_headwords(forms: Forms, tags: list[int]) -> Counter[Rule]:
    """Return the rules from words to the headwords that start as they do, or that they hold."""
    rules: Counter[Rule] = Counter()
    lexicon, listed = forms.headwords, sorted(forms.headwords.entries)
    for word in range(0, len(forms.words) * bool(listed), len(forms.words) // _SAMPLED_WORDS + 1):
        key, tag = lexicon.key(forms.words[word]), tags[word]
        place = bisect_left(listed, key)
        for other in listed[max(place - 2, 0) : place + 3]:
            size = shared_start(key, other)
            if (
                other != key
                and lexicon.entries[other] >> tag & 1
                and size >= max(3, len(other) - 4)
            ):
                rules[tag, Edit("", "", key[size:], other[size:])] += 1
        rules.update((tag, edit_between(key, other)) for other in _headwords_in(key, tag, forms))
    return rules


def _headwords_in(key: str, tag: int, forms: Forms) -> list[str]:
    """Return the longest headword that a word holds after a prefix, if it is not one itself."""
    entries = forms.headwords.entries
    for size in range(len(key), 2, -1) if entries else ():
        for start in range(size < len(key), len(key) - size + 1):
            if entries.get(part := key[start : start + size], 0) >> tag & 1:
                return [part] * (part != key)
    return []


def _to_known(forms: Forms) -> Counter[Rule]:
    pairs = ((int(forms.tags[n]), forms.words[forms.ids[n]], x) for n, x in forms.known.items())
    edits = ((tag, key, edit_between(key, lemma)) for tag, key, lemma in pairs if key != lemma)
    return Counter((tag, edit) for tag, key, edit in edits if edit.stem_length(key))


def _index(examples: list[Counter[Rule]]) -> list[_RuleIndex]:
    """Return the best rules of each tag."""
    weights: dict[Rule, float] = defaultdict(float)
    for rules, weight in zip(examples, _RULE_WEIGHTS, strict=True):
        for rule, count in rules.items():
            weights[rule] += weight * count
    index: list[_RuleIndex] = [{} for _ in UD_TAGS]
    kept = (item for item in weights.items() if item[1] >= _LEAST_WEIGHT)
    for (tag, edit), weight in sorted(kept, key=lambda item: -item[1]):
        listed = index[tag].setdefault(edit.old_start, {}).setdefault(edit.old_end, [])
        if len(listed) < _RULES_FOR_AFFIX * (1 if edit.old_end else 2):
            # A rule that takes off more letters fits fewer words, so it says more of those.
            letters = len(edit.old_start) + len(edit.old_end)
            listed.append((weight * ((1 + letters) ** 1.5 if letters else 0.5), edit))
    return index


def _edited(
    key: str, tag: int, index: _RuleIndex, vocabulary: set[str], headwords: Lexicon
) -> dict[str, Edit]:
    """Return a word itself, all the seen words that rules make of it, and the best unseen ones."""
    found, unseen, size = {key: NO_EDIT}, [], len(key)
    has_headwords = bool(headwords.entries)
    for start in range(min(size - 1, LONGEST_AFFIX)):
        if by_end := index.get(key[:start]):
            for end in range(max(size - LONGEST_AFFIX - 2, start + 1 + (size > 3)), size + 1):
                if rules := by_end.get(key[end:]):
                    stem = key[start:end]
                    for weight, edit in rules:
                        lemma = edit[1] + stem + edit[3]
                        if lemma in vocabulary or (
                            has_headwords and headwords.bits(lemma) >> tag & 1
                        ):
                            found.setdefault(lemma, edit)
                        else:
                            unseen.append((weight, lemma, edit))
    unseen.sort(key=itemgetter(0), reverse=True)
    for _, lemma, edit in unseen[:_MOST_UNSEEN]:
        found.setdefault(lemma, edit)
    return found
