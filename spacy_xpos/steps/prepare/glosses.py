"""A job's glossed files, as evidence for tags and as further sentence pairs."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...alignment.parallel_text import Shard
from ...constraints.glosses.reading import Glosses, GlossReader, words_in
from ...errors import XposError
from ...formats.bitext import Bitext, Side
from ...formats.glossed import Glossed, GlossedSentence, read_glossed
from ...formats.io.files import File
from ...formats.io.reading import Reading
from ...formats.tagged.sentence_set import sentence_key
from ...formats.tagged.treebank import Sentence
from ...models.spellings.respeller import Respeller
from ...sources.table import ENGLISH, BuiltInSource, source_names
from ...text.annotations import Annotations
from ...text.corpus import Corpus, sum_rows
from ...text.language_codes import same_language
from ..work.outputs import SOURCE_TAG_SCALE
from .sources.models import source_model
from .sources.recognition import recognized

_FEWEST_GLOSSES = 10


def read_if_only_glossed(dictionary: File) -> Glossed | None:
    """Return a dictionary whose classes are of no use as glossed words, if we can read its glosses.

    A column of classes that we do not know has few different values, and glosses have many.
    """
    try:
        glossed = read_glossed(dictionary)
    except XposError:
        return None
    pairs = _word_pairs(glossed.sentences)
    is_varied = len({gloss for _, gloss in pairs}) > max(len(pairs) / 3, _FEWEST_GLOSSES)
    return glossed if is_varied and language_of_glosses(glossed) else None


def language_of_glosses(glossed: Glossed) -> BuiltInSource | None:
    """Return the built-in source that the glosses are in, if any. Mere labels count as English."""
    words = words_in(gloss for each in glossed.sentences for gloss in each.glosses)
    return recognized(words, ENGLISH) if any(len(word) > 2 for word in words) else ENGLISH


def pairs_of(glossed: Glossed, translated: set[str]) -> tuple[str, Bitext, bool]:
    """Pair each sentence with its free translation, or else with the stems of its glosses.

    `translated` has the `sentence_key` of each sentence that the job has a translation of already.

    Returns:
        The code of the source language, the pairs, and whether most are of glosses. There are no
        pairs if that language is not built in.
    """
    of_glosses = language_of_glosses(glossed)
    translations = [each.translation for each in glossed.sentences if each.translation]
    of_translations = recognized(translations, of_glosses or ENGLISH)
    source = of_translations or of_glosses or ENGLISH
    reader = gloss_reader(source, {})
    reading = Reading(f"{glossed.file}, with its translations or glosses", glossed.reading.kind)
    reading.parts, reading.may_slip = glossed.reading.parts, False
    tagged: list[Sentence] = []
    pairs = Bitext(Side(glossed.file), Side(glossed.file, tagged=tagged), reading)
    for each in glossed.sentences:
        text = each.translation if of_translations else ""
        if not text and source == of_glosses:
            text = " ".join(x for pair in _word_pairs([each]) for x in reader.parts(*pair).stem)
        if text and sentence_key(each.words) not in translated:
            pairs.add(each.line, text, " ".join(each.words))
            tagged.append(
                Sentence(each.line, each.words, Annotations.of_tags([None] * len(each.words)))
            )
    return source.lang, pairs, not of_translations or 2 * len(translations) < len(glossed.sentences)


def glosses_of(files: Sequence[Glossed], first: Shard, respeller: Respeller | None) -> Glosses:
    """Return what the glosses say of their words. Those in no built-in source get a warning."""
    pairs: dict[BuiltInSource, list[tuple[str, str]]] = defaultdict(list)
    for glossed in files:
        text = Corpus.from_sentences(sentence.words for sentence in glossed.sentences)
        words = (word for each in (respeller.respell(text) if respeller else text) for word in each)
        glosses = (gloss for sentence in glossed.sentences for gloss in sentence.glosses)
        found = [(word, gloss) for word, gloss in zip(words, glosses, strict=True) if gloss]
        if not (source := language_of_glosses(glossed)):
            reader = gloss_reader(ENGLISH, {})
            found = [pair for pair in found if not reader.parts(*pair).stem]
            glossed.reading.warnings.append(
                f"{glossed.file}: most of its glosses are not {source_names('or')}, so only those "
                "that are labels, such as NEG, are used. Export it with glosses in one of those "
                "languages if it has them."
            )
        pairs[source or ENGLISH] += found
    return Glosses.joined(
        [gloss_reader(x, _tags_in_translations(first, x))(pairs[x]) for x in pairs]
    )


def gloss_reader(source: BuiltInSource, in_translations: dict[str, np.ndarray]) -> GlossReader:
    return GlossReader(source.lang, source_model(source).tagger, in_translations)


def _word_pairs(sentences: Sequence[GlossedSentence]) -> list[tuple[str, str]]:
    return [pair for x in sentences for pair in zip(x.words, x.glosses, strict=True) if pair[1]]


def _tags_in_translations(shard: Shard, language: BuiltInSource) -> dict[str, np.ndarray]:
    for source in shard.sources:
        if same_language(source.lang, language.lang):
            text = source.text.map_words(str.lower)
            sums = sum_rows(text.ids, source.tags, len(text.words)) / SOURCE_TAG_SCALE
            return dict(zip(text.words, sums, strict=True))
    return {}
