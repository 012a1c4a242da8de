"""Reading the interlinear text that FieldWorks, ELAN and SayMore export as .flextext.

    <document><interlinear-text><paragraphs><paragraph><phrases>
      <phrase>
        <words>
          <word><item type="txt" lang="sw">Soma</item><item type="pos" lang="en">v</item></word>
          <word><item type="punct" lang="sw">!</item></word>
        </words>
        <item type="gls" lang="en">Read!</item>
      </phrase>
    </phrases></paragraph></paragraphs></interlinear-text></document>

A *phrase* is a sentence. Its `gls` items are free translations, so the file is a bitext. The `pos`
items of its words are their classes, so it is also tagged text. Any item may be repeated in
another writing system.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import regex

from ...text.annotations import Annotations
from ...text.language_codes import same_language
from ..io.text import Text, tidy
from ..io.xml import Element, line_of, root_name, whole_document
from ..languages.gloss_languages import in_language, main_source
from ..languages.text_sample import TextSample
from ..languages.writing_systems import choose_writing_system
from ..tagsets.tag_names import TagNames
from .utterances import Utterance

KIND = "FLEx interlinear text"

_OPENING = regex.compile(r"[\p{Ps}\p{Pi}¿¡]+")
_CLOSING = regex.compile(r"[\p{Terminal_Punctuation}\p{Pe}\p{Pf}…][\p{P}]*")
_QUOTES = {'"', "'"}  # these open and close by turns
_PIECE = regex.compile(r"\p{N}+(?:[.,:]\p{N}+)*|[\p{L}\p{M}]+|(\S)\1*")
_TIME = regex.compile(r"[0-9]{1,12} [0-9]{1,12}")  # two, in milliseconds
_PARAGRAPH_MARK = "§"  # FieldWorks adds it for a paragraph that has no text


class Word(NamedTuple):
    line: int
    form: str
    label: str  # its class as the file names it, or ""
    glosses: dict[str, str]  # by the code of their language
    lemma: str = ""
    element: Element | None = None  # the file's own, unless this is filed under punctuation


@dataclass(frozen=True)
class Phrase:
    """A sentence, in one writing system."""

    line: int
    text: str
    words: list[Word]  # none if the sentence was never split into words
    translations: dict[str, str]  # by the code of their language
    element: Element
    system: str  # the code of the writing system


def is_flextext(text: Text) -> bool:
    """Return True for XML that has interlinear text."""
    root = root_name(text)
    is_named = "<interlinear-text" in text.start or text.file.name.suffix == ".flextext"
    return root in ("document", "interlinear-text") and is_named


def read_flextext(text: Text, tag_names: TagNames | None = None) -> list[Phrase]:
    """Return the phrases of all the texts in a file, in the writing system of its `lang`.

    If a class is named in several languages, the first name that `tag_names` knows is taken.
    """
    return phrases_of(whole_document(text), text.file.lang, tag_names)


def phrases_of(root: Element, lang: str, tag_names: TagNames | None = None) -> list[Phrase]:
    # An export for ELAN calls a phrase "word", so any child counts.
    phrases, names = root.findall(".//phrases/*"), tag_names or TagNames()
    forms = defaultdict(list)
    for path in ("item[@type='txt']", "words/word/item[@type='txt']"):
        for item in (item for phrase in phrases for item in phrase.iterfind(path)):
            forms[item.get("lang", "")].append(item.text or "")
    translated = set(root.xpath("//phrases/*/item[@type='gls']/@lang"))
    system = choose_writing_system(forms, translated, lang, TextSample())
    return [_read_phrase(phrase, system, names) for phrase in phrases]


def read_utterances_of_phrases(text: Text) -> list[Utterance]:
    return utterances_of(read_flextext(text), text.file.lang)


def utterances_of(phrases: list[Phrase], lang: str) -> list[Utterance]:
    """Return an utterance for each phrase, with the user's own classes, lemmas and glosses."""
    of_glosses = main_source((x.glosses for each in phrases for x in each.words), lang)
    utterances, names = [], TagNames()
    for phrase in phrases:
        element, given = phrase.element, Annotations()
        for word in phrase.words:
            gloss = in_language(word.glosses, of_glosses) or next(iter(word.glosses.values()), "")
            given.append(names.only_tag(word.label), word.lemma, gloss=gloss)
        whole = next(element.iterancestors("interlinear-text"), element)
        start, end = (element.get(f"{side}-time-offset", "") for side in ("begin", "end"))
        utterances.append(
            Utterance(
                phrase.line,
                phrase.text,
                title=next(iter(_items(whole, "title").values()), ""),
                reference=next(iter(_items(element, "segnum").values()), ""),
                speaker=element.get("speaker", ""),
                times=(int(start), int(end)) if _TIME.fullmatch(f"{start} {end}") else None,
                # An explanation in the language itself is no translation.
                translations={
                    c: x for c, x in phrase.translations.items() if not same_language(c, lang)
                },
                words=[word.form for word in phrase.words] or None,
                given=given if phrase.words else None,
            )
        )
    return utterances


def _read_phrase(phrase: Element, system: str, tag_names: TagNames) -> Phrase:
    words, written = [], []
    for word in phrase.iterfind("words/word"):
        if marks := " ".join(list(_items(word, "punct").values())[:1]).strip(_PARAGRAPH_MARK):
            written.append(marks)
            # FieldWorks files under punctuation all that is not a word of the language.
            for piece in (match[0] for match in _PIECE.finditer(marks)):
                label = "NUM" if piece[0].isnumeric() else "" if piece[0].isalpha() else "PUNCT"
                words.append(Word(line_of(word), piece, label, {}))
        elif spellings := _items(word, "txt"):
            form = spellings.get(system) or next(iter(spellings.values()))
            written.append(form)
            label, lemma = _label(word, tag_names), _lemma(word, system)
            words.append(Word(line_of(word), form, label, _glosses(word), lemma, word))
    text = _items(phrase, "txt").get(system) or _join(written)
    return Phrase(line_of(phrase), text, words, _items(phrase, "gls"), phrase, system)


def _items(parent: Element, kind: str) -> dict[str, str]:
    """Return the text of each item of a kind, by its writing system. Guesses are passed over."""
    texts: dict[str, str] = {}
    for item in parent.iterfind("item"):
        is_wanted = item.get("type") == kind and not _is_guess(item)
        if is_wanted and (text := tidy("".join(item.itertext()))):
            texts.setdefault(item.get("lang", ""), text)
    return texts


def _is_guess(element: Element) -> bool:
    """Return True for an analysis that the program has proposed, and nobody has approved."""
    return element.get("analysisStatus", "").startswith("guess")


def _glosses(word: Element) -> dict[str, str]:
    """Return a word's gloss in each language. Failing one of its own, those of its morphemes."""
    by_language = defaultdict(list)
    for morphemes in word.iterfind("morphemes"):
        for morph in () if _is_guess(morphemes) else morphemes.iterfind("morph"):
            for language, gloss in _items(morph, "gls").items():
                by_language[language].append(gloss)
    return {code: "-".join(each) for code, each in by_language.items()} | _items(word, "gls")


def _label(word: Element, tag_names: TagNames) -> str:
    """Return a word's class. Failing that, its stem's will do, unless an affix changes it."""
    names = list(_items(word, "pos").values())
    if not names and (stem := _only_stem(word)) is not None:
        names = list(_items(stem, "msa").values())
    known = [name for name in names if tag_names.bits(name) is not None]
    return next(iter(known or names), "")


def _lemma(word: Element, system: str) -> str:
    """Return the headword of a word's stem, which FieldWorks calls its citation form."""
    stem = _only_stem(word)
    headwords = {} if stem is None else _items(stem, "cf")
    return (headwords.get(system) or next(iter(headwords.values()), "")).lstrip("*")


def _only_stem(word: Element) -> Element | None:
    """Return a word's stem, unless it is a guess, or the word is a compound or is derived."""
    morphemes = word.find("morphemes")
    morphs = [] if morphemes is None or _is_guess(morphemes) else morphemes.findall("morph")
    stems = [each for each in morphs if not regex.search("fix|clitic", each.get("type", ""))]
    # The class of a derivational affix is written as in "v>n".
    is_derived = any(">" in name for each in morphs for name in _items(each, "msa").values())
    return stems[0] if len(stems) == 1 and not is_derived else None


def _join(pieces: list[str]) -> str:
    """Return words and punctuation as running text, with the usual spaces."""
    text, is_glued = "", True
    open_quotes: set[str] = set()
    for piece in pieces:
        open_quotes ^= {piece} & _QUOTES
        is_open_quote = piece in open_quotes
        is_closing = _CLOSING.fullmatch(piece) or (piece in _QUOTES and not is_open_quote)
        text += piece if is_glued or is_closing else f" {piece}"
        is_glued = is_open_quote or bool(_OPENING.fullmatch(piece))
    return text
