"""Reading the gloss lines of CoNLL-U, FLExText and ELAN."""

import re
from collections.abc import Iterator

from ...sources.table import ENGLISH
from ..io.text import Text
from ..languages.gloss_languages import in_language, main_source
from ..tagged.conll_columns import conll_blocks
from ..tagged.conll_rows import FORM, conll_words, gloss_in
from ..tagged.elan.names import Role, name_of
from ..tagged.elan.transcripts import read_transcripts
from ..tagged.elan.word_tiers import joined_value, tiers_of_words, values_of_words
from ..tagged.flextext import read_utterances_of_phrases
from .sentence import GlossedSentence

_MORPHEMES_IN_WORD = 4  # few languages have more on average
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
    phrases = read_utterances_of_phrases(text)
    lang = main_source((each.translations for each in phrases), text.file.lang)
    for each in phrases:
        words, glosses = each.words or [], each.given.glosses if each.given else []
        yield GlossedSentence(each.line, words, glosses, in_language(each.translations, lang))


def read_gloss_tiers(text: Text) -> Iterator[GlossedSentence]:
    """Yield each utterance of an ELAN file whose speaker has glosses. Our own guesses are none."""
    transcripts, target = read_transcripts(text), text.file.lang
    sentences = []
    for transcript in transcripts:
        tiers = [x for x in tiers_of_words(transcript, Role.GLOSSES) if not x.is_ours]
        # A tier that has far fewer glosses than another is only begun.
        most = max((len(tier.values) for tier in tiers), default=0)
        tiers = [tier for tier in tiers if len(tier.values) > most / _MORPHEMES_IN_WORD]
        tiers.sort(key=lambda tier: name_of(tier, target).lang not in ("", ENGLISH.lang))
        for written, values in values_of_words(transcript, tiers[0]) if tiers else ():
            translations = written.utterance.translations
            translation = in_language(translations, ENGLISH.lang) or next(
                iter(translations.values()), ""
            )
            glosses = list(map(joined_value, values))
            sentences.append(
                GlossedSentence(written.utterance.line, written.words, glosses, translation)
            )
    yield from sorted(sentences, key=lambda sentence: sentence.line)
