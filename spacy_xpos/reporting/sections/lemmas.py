"""The report's sample of lemmas and glosses."""

from collections import Counter, defaultdict
from typing import NamedTuple

from ...evaluation.sample import TaggedSample
from ...lemmas.edits import key_of
from ...lemmas.model import LemmaModel
from ...text.annotations import KnownForms
from ...text.tags import TO_UD

_ROWS, _FORMS = 12, 5
_COMMONEST = 300  # lemmas. The rows are spread over these, so they are not only the easiest
_SHOWN_TAGS = ("NOUN", "VERB", "ADJ")


class LemmaRow(NamedTuple):
    lemma: str
    tag: str
    forms: list[str]
    gloss: str


class LemmaSection(NamedTuple):
    rows: list[LemmaRow]
    own_lemmas: int  # the number of words whose lemma the user has given
    has_own_glosses: bool


def lemma_section(model: LemmaModel, sample: TaggedSample, given: KnownForms) -> LemmaSection:
    words, labels = sample.text.words, sample.model.labels
    forms: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for (word, label), count in Counter(
        zip(sample.text.ids.tolist(), sample.tags.tolist(), strict=True)
    ).items():
        key, tag = key_of(words[word]), TO_UD.get(labels[label], "")
        if tag in _SHOWN_TAGS and (lemma := model.lemmatizer.lemmas.get(tag, {}).get(key)):
            forms[lemma, tag][key] += count
    commonest = sorted(forms, key=lambda each: -forms[each].total())[:_COMMONEST]
    rows = []
    for lemma, tag in commonest[:: len(commonest) // _ROWS or 1][:_ROWS]:
        shown = [key for key, _ in forms[lemma, tag].most_common(_FORMS)]
        rows.append(LemmaRow(lemma, tag, shown, model.describe(shown[0], tag)[2] or ""))
    own = [*given.answers, *given.labelled, *given.glossed, *given.tables, *given.entries]
    return LemmaSection(rows, len({x.word for x in own if x.lemma}), any(x.gloss for x in own))
