"""A job's glossed files, as evidence for tags and as further sentence pairs."""

from collections.abc import Sequence

import numpy as np

from ...alignment.parallel_text import Shard
from ...constraints.glosses.reading import Glosses, GlossReader
from ...errors import XposError
from ...formats.bitext import Bitext, Side
from ...formats.glossed import Glossed, GlossedSentence, read_glossed
from ...formats.io.files import File
from ...formats.io.reading import Reading
from ...formats.tagged.sentence_set import sentence_key
from ...formats.tagged.treebank import Sentence
from ...models.spellings.respeller import Respeller
from ...text.corpus import Corpus, sum_rows
from ...text.language_codes import same_language
from ..work.outputs import SOURCE_TAG_SCALE
from .source_taggers import english_tagger

_FEWEST_GLOSSES = 10


def read_if_only_glossed(dictionary: File) -> Glossed | None:
    """Return a dictionary whose classes are of no use as glossed words, if it has English glosses.

    A column of classes that we do not know has few different values, and glosses have many.
    """
    try:
        glossed = read_glossed(dictionary)
    except XposError:
        return None
    pairs = _word_pairs(glossed.sentences)
    is_varied = len({gloss for _, gloss in pairs}) > max(len(pairs) / 3, _FEWEST_GLOSSES)
    return glossed if is_varied and GlossReader(english_tagger(), {}).is_english(pairs) else None


def pairs_of(glossed: Glossed, translated: set[str]) -> Bitext:
    """Pair each sentence with its free translation, or else with the stems of its glosses.

    `translated` has the `sentence_key` of each sentence that the job has a translation of already.
    """
    reader = GlossReader(english_tagger(), {})
    is_english = reader.is_english(_word_pairs(glossed.sentences))
    reading = Reading(f"{glossed.file}, with its translations or glosses", glossed.reading.kind)
    reading.parts, reading.may_slip = glossed.reading.parts, False
    tagged: list[Sentence] = []
    pairs = Bitext(Side(glossed.file), Side(glossed.file, tagged=tagged), reading)
    for each in glossed.sentences if is_english else ():
        stems = (word for pair in _word_pairs([each]) for word in reader.parts(*pair).stem)
        source = each.translation or " ".join(stems)
        if source and sentence_key(each.words) not in translated:
            pairs.add(each.line, source, " ".join(each.words))
            tagged.append(Sentence(each.line, each.words, [None] * len(each.words)))
    return pairs


def glosses_of(files: Sequence[Glossed], first: Shard, respeller: Respeller | None) -> Glosses:
    """Return what the glosses say of their words. A file that is not in English gets a warning."""
    if not files:
        return Glosses()
    reader = GlossReader(english_tagger(), _tags_in_translations(first))
    pairs = []
    for glossed in files:
        text = Corpus.from_sentences(sentence.words for sentence in glossed.sentences)
        words = (word for each in (respeller.respell(text) if respeller else text) for word in each)
        glosses = (gloss for sentence in glossed.sentences for gloss in sentence.glosses)
        found = [(word, gloss) for word, gloss in zip(words, glosses, strict=True) if gloss]
        if not reader.is_english(found):
            found = [pair for pair in found if not reader.parts(*pair).stem]
            glossed.reading.warnings.append(
                f"{glossed.file}: most of its glosses are not English, so only those that are "
                "labels, such as NEG, are used. Export it with English glosses if it has them."
            )
        pairs += found
    return reader(pairs)


def _word_pairs(sentences: Sequence[GlossedSentence]) -> list[tuple[str, str]]:
    return [pair for x in sentences for pair in zip(x.words, x.glosses, strict=True) if pair[1]]


def _tags_in_translations(shard: Shard) -> dict[str, np.ndarray]:
    for source in shard.sources:
        if same_language(source.lang, "en"):
            text = source.text.map_words(str.lower)
            sums = sum_rows(text.ids, source.tags, len(text.words)) / SOURCE_TAG_SCALE
            return dict(zip(text.words, sums, strict=True))
    return {}
