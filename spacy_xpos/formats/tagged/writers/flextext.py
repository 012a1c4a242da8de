"""Adding categories and glosses to the words of FLExText that lack them, or writing a new file.

    <word>
      <item type="txt" lang="sw">Soma</item>
      <item type="gls" lang="en" analysisStatus="guessByStatisticalAnalysis">read</item>
      <item type="pos" lang="en" analysisStatus="guessByStatisticalAnalysis">v</item>
    </word>

This follows FieldWorks's FlexInterlinear.xsd, which has no place for a word's lemma.
"""

from collections import Counter
from collections.abc import Iterable
from typing import BinaryIO

from lxml import etree

from ....text.language_codes import same_language
from ....text.tags import tag_bits
from ...io.files import File
from ...io.text import Text
from ...io.xml import Element, whole_document
from ...tagsets.tag_names import TagNames
from ...writing.xml import add_child, insert_child, write_document
from ..flextext import KIND, Phrase, is_flextext, phrases_of, utterances_of
from ..utterances import UNSTATED, TaggedSentence, TaggedWord, plain
from .writer import Options, Tag, Writer, by_text, written_words

_GUESS = "guessByStatisticalAnalysis"
# Abbreviations as FieldWorks has them, which `tagsets.class_names` reads back.
CATEGORIES = {
    "ADJ": "adj", "ADP": "adp", "ADV": "adv", "AUX": "aux", "CCONJ": "coordconn", "DET": "det",
    "INTJ": "interj", "NOUN": "n", "NUM": "num", "PART": "prt", "PRON": "pro", "PROPN": "nprop",
    "SCONJ": "subordconn", "VERB": "v",
}  # fmt: skip


class FlexTextWriter(Writer):
    holds_many_texts = False

    def __init__(self, stream: BinaryIO, options: Options) -> None:
        super().__init__(stream, options)
        self._categories = CATEGORIES
        self._langs = {"pos": "en", "gls": options.gloss_lang}  # the writing system of each item

    @classmethod
    def is_own_format(cls, file: File) -> bool:
        return file.may_be_text and is_flextext(Text(file))

    def add_in_place(self, name: str, file: File, tag: Tag) -> str:
        root = whole_document(Text(file))
        for earlier in root.xpath("//word/item[@analysisStatus=$ours]", ours=_GUESS):
            if earlier.get("type") in self._langs:
                earlier.getparent().remove(earlier)
        phrases = phrases_of(root, file.lang)
        self._follow_habits(root, phrases)
        utterances = utterances_of(phrases, file.lang)
        phrase_of = dict(zip(map(id, utterances), phrases, strict=True))
        for sentence in tag(utterances):
            phrase = phrase_of[id(sentence.utterance)]
            if phrase.words:
                for own, word in zip(phrase.words, sentence.words, strict=True):
                    if own.element is not None:
                        # The class or the gloss of the user's morphemes is better than our guess.
                        self._guess(own.element, word, own.label)
            else:
                self._add_words(phrase.element, sentence, phrase.system or file.lang)
        self._write(root)
        return Text(file).describe(KIND)

    def add(self, name: str, sentences: Iterable[TaggedSentence]) -> None:
        root, lang = etree.Element("document", version="2"), self.options.lang.replace("_", "-")
        for title, own in by_text(name, sentences):
            text = add_child(root, "interlinear-text")
            add_child(text, "item", title, type="title", lang=self._langs["gls"])
            paragraphs = add_child(text, "paragraphs")
            for number, sentence in enumerate(own, 1):
                if sentence.part < 2:
                    phrases = add_child(add_child(paragraphs, "paragraph"), "phrases")
                self._add_phrase(phrases, number, sentence, lang)
            add_child(add_child(text, "languages"), "language", lang=lang, vernacular="true")
        if not len(root):  # the schema asks for one text
            add_child(add_child(root, "interlinear-text"), "paragraphs")
        self._declare_languages(root)
        etree.indent(root)
        self._write(root)

    def _follow_habits(self, root: Element, phrases: list[Phrase]) -> None:
        """Take the user's own name for each class, and their codes for the languages."""
        names = TagNames()
        labels = Counter(
            word.label for x in phrases for word in x.words if word.element is not None
        )
        own = {names.bits(label): label for label, _ in reversed(labels.most_common()) if label}
        self._categories = {tag: own.get(tag_bits([tag]), x) for tag, x in CATEGORIES.items()}
        used = Counter(root.xpath("//word//item[@type='pos' or @type='msa']/@lang"))
        self._langs["pos"] = next((str(code) for code, _ in used.most_common()), "en")
        codes = (str(x) for x in root.xpath("//item[@type='gls']/@lang"))
        wanted = self.options.gloss_lang
        self._langs["gls"] = next((x for x in codes if same_language(x, wanted)), wanted)

    def _add_phrase(
        self, parent: Element, number: int, sentence: TaggedSentence, lang: str
    ) -> None:
        utterance = sentence.utterance
        facts = dict(
            zip(
                ("begin-time-offset", "end-time-offset"),
                map(str, utterance.times or ()),
                strict=False,
            )
        )
        facts |= {"speaker": plain(utterance.speaker)} if utterance.speaker else {}
        phrase = add_child(parent, "phrase", **facts)
        add_child(phrase, "item", sentence.text, type="txt", lang=lang)
        add_child(
            phrase, "item", plain(utterance.reference) or str(number), type="segnum", lang="en"
        )
        self._add_words(phrase, sentence, lang)
        translations: dict[str, str] = {}
        for code, text in utterance.translations.items() if sentence.part < 2 else ():
            translations.setdefault(self._langs["gls"] if code.startswith(UNSTATED) else code, text)
        for code, text in translations.items():
            add_child(phrase, "item", plain(text), type="gls", lang=code)

    def _add_words(self, phrase: Element, sentence: TaggedSentence, lang: str) -> None:
        words = phrase.find("words")
        if words is None:
            before = [n for n, x in enumerate(phrase, 1) if x.get("type") in ("txt", "segnum")]
            words = insert_child(phrase, max(before, default=0), "words")
        for word in (word for token in sentence.tokens for word in written_words(token)):
            element, is_word = add_child(words, "word"), any(map(str.isalpha, word.form))
            add_child(element, "item", word.form, type="txt" if is_word else "punct", lang=lang)
            if is_word:
                self._guess(element, word)

    def _guess(self, element: Element, word: TaggedWord, category: str = "") -> None:
        """Give a word the items that it lacks. An empty one counts as lacking."""
        category = category or self._categories.get(word.upos.partition("+")[0], "")
        status = {} if self.options.as_approved else {"analysisStatus": _GUESS}
        for kind, value in (("gls", word.gloss), ("pos", category)):
            own = element.findall(f"item[@type='{kind}']")
            if not value or any("".join(item.itertext()).strip() for item in own):
                continue
            insert_child(
                element, len(element), "item", value, type=kind, lang=self._langs[kind], **status
            )

    def _declare_languages(self, root: Element) -> None:
        for languages in root.iterfind(".//languages"):
            used = languages.getparent().xpath(
                ".//item[@type='gls' or @type='pos' or @type='segnum']/@lang"
            )
            for code in sorted(set(used) - set(languages.xpath("language/@lang"))):
                insert_child(languages, len(languages), "language", lang=code)

    def _write(self, root: Element) -> None:
        self._declare_languages(root)
        write_document(self.stream, root)
