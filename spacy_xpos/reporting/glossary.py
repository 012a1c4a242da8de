"""The entries of a draft glossary: each lemma of a text, with its forms, glosses and an example."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count

from spacy.language import Language

from ..alignment.parallel_text import Shard
from ..components.docs.annotations import annotations_of
from ..formats.dictionary.glossary_drafts import GlossaryEntry
from ..lemmas.edits import key_of
from ..lemmas.learning.glosses import ENOUGH_EVIDENCE, linked_meanings
from ..lemmas.learning.translations import Translations
from ..pipelines.tagging_text import tag_sentences
from ..runtime.progress import track
from ..text.private_words import is_contact
from ..text.tags import TO_UD
from .review.questions import find_translations

_MOST_GLOSSES = 3
_EXAMPLE_LENGTH = 8  # tokens: enough for context, and quick to read
_NOT_WORDS = ("PUNCT", "SYM")


@dataclass
class _Lemma:
    spellings: Counter[str] = field(default_factory=Counter)
    forms: Counter[str] = field(default_factory=Counter)
    glosses: Counter[str] = field(default_factory=Counter)
    # What is wrong with its best example so far, and that sentence's number in the first shard.
    example: tuple[bool, int, int] | None = None


def glossary_entries(
    nlp: Language, first: Shard, later: Iterable[Shard], linked: Translations
) -> list[GlossaryEntry]:
    """Return an entry for each lemma and tag, the commonest first. Examples are from `first`."""
    found: dict[tuple[str, str], _Lemma] = defaultdict(_Lemma)
    # These two know a form as the links do, which is in the main spelling.
    lemmas: dict[tuple[str, str], str] = {}
    uses: dict[tuple[str, str], float] = defaultdict(float)
    translations = find_translations(first)
    for shard in (x for shards in ([first], later) for x in shards):
        docs = track(tag_sentences(nlp, shard.shown or shard.target), "Listing", len(shard.target))
        for number, doc, words in zip(count(), docs, shard.target, strict=False):
            notes = annotations_of(doc)
            flaws = number not in translations, abs(len(words) - _EXAMPLE_LENGTH), number
            may_show = shard is first and not any(
                map(is_contact, (_as_typed(first, number), translations.get(number, "")))
            )
            for token, word, label, lemma, gloss in zip(
                doc, words, notes.tags, notes.lemmas, notes.glosses, strict=True
            ):
                tag = TO_UD.get(label or "")
                if (
                    tag
                    and tag not in _NOT_WORDS
                    and any(map(str.isalpha, lemma))
                    and not is_contact(word)
                ):
                    entry = found[key_of(lemma), tag]
                    entry.spellings[lemma] += 1
                    entry.forms[token.text.lower() if lemma.islower() else token.text] += 1
                    entry.glosses[gloss] += 1
                    if may_show:
                        entry.example = min(entry.example or flaws, flaws)
                    if shard is first:
                        lemmas[key_of(word), tag] = lemma
                        uses[key_of(word), tag] += 1

    meanings = linked_meanings(linked, lemmas, uses, _MOST_GLOSSES)
    entries = []
    for pair, each in found.items():
        sure = [gloss for gloss, _ in each.glosses.most_common() if gloss]
        sure += [x.gloss for x in meanings.get(pair, ()) if x.score >= ENOUGH_EVIDENCE and sure]
        sentence = each.example[2] if each.example else -1
        entries.append(
            GlossaryEntry(
                lemma=each.spellings.most_common(1)[0][0],
                tag=pair[1],
                forms=[form for form, _ in each.forms.most_common()],
                glosses=list(dict.fromkeys(sure))[:_MOST_GLOSSES],
                guesses=[] if sure else [x.gloss for x in meanings.get(pair, ())],
                uses=each.forms.total(),
                example=_as_typed(first, sentence) if each.example else "",
                translation=translations.get(sentence, ""),
            )
        )
    return sorted(entries, key=lambda entry: (-entry.uses, entry.lemma, entry.tag))


def _as_typed(shard: Shard, sentence: int) -> str:
    is_kept = sentence < len(shard.as_typed)
    return shard.as_typed[sentence] if is_kept else " ".join(shard.words_as_spelled(sentence))
