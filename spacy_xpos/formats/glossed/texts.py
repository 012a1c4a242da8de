"""Reading the gloss lines of CoNLL-U and of FLExText."""

import re
from collections.abc import Iterator

from ..io.text import Text
from ..languages.gloss_languages import in_language, main_source
from ..tagged.conll_columns import conll_blocks
from ..tagged.conll_rows import FORM, conll_words, gloss_in
from ..tagged.flextext import read_flextext
from .sentence import GlossedSentence

_TRANSLATION = re.compile(r"#\s*text[_\[]([\w-]+)\]?\s*=(.*)")


def read_conllu(text: Text) -> Iterator[GlossedSentence]:
    """Yield each sentence, with the translation in a comment such as `# text_en`."""
    sentences, translations = [], []
    for block in conll_blocks(text):
        if rows := list(conll_words(text.file, block.lines)):
            comments = (_TRANSLATION.match(line) for _, line in block.lines)
            translations.append({found[1]: found[2] for found in comments if found})
            words, glosses = [row[FORM] for _, row in rows], [gloss_in(row) for _, row in rows]
            sentences.append((rows[0][0], words, glosses))
    lang = main_source(translations, text.file.lang)
    for sentence, by_language in zip(sentences, translations, strict=True):
        yield GlossedSentence(*sentence, in_language(by_language, lang))


def read_phrases(text: Text) -> Iterator[GlossedSentence]:
    """Yield each phrase of a .flextext file, with its glosses in their `main_source` if any."""
    phrases = read_flextext(text)
    of_glosses = main_source((x.glosses for each in phrases for x in each.words), text.file.lang)
    of_translations = main_source((each.translations for each in phrases), text.file.lang)
    for phrase in phrases:
        words = [word.form for word in phrase.words]
        glosses = [
            in_language(x.glosses, of_glosses) or next(iter(x.glosses.values()), "")
            for x in phrase.words
        ]
        translation = in_language(phrase.translations, of_translations)
        yield GlossedSentence(phrase.line, words, glosses, translation)
