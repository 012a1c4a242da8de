"""From a job's files to tokenized text with tags on the source side."""

from collections.abc import Callable

import numpy as np

from ..alignment.links import Links
from ..corpus import Corpus
from ..formats import limits
from ..formats.bitext import Side
from ..formats.manifest import Manifest
from ..lexicon import Lexicon
from ..progress import announce, track
from ..tags import TO_UD, UD_TAGS, tag_bits
from ..tokenization.languages import blank_pipeline, choose_split, word_splitter
from .inputs import TOO_LONG, Inputs, UsableBitext, read_inputs, require_pairs
from .source_taggers import one_hot
from .work import PREPARED, Prepared, Source, Work


def prepare(manifest: Manifest, work: Work) -> None:
    inputs = read_inputs(manifest)
    targets = _Sentences(word_splitter(blank_pipeline(manifest.lang, inputs.split)))
    langs = dict.fromkeys(bitext.entry.source_lang for bitext in inputs.bitexts if bitext.kept)
    sources = [_source(lang, inputs, targets, manifest.tokenized) for lang in langs]
    for side in inputs.monolingual:
        for n in track(range(len(side.texts)), f"Tokenizing {side.file.path.name}"):
            if side.texts[n]:
                targets.number(side, n, at_spaces=False)
    target = Corpus.from_sentences(targets.words)
    labelled = Corpus.from_sentences(sentence.words for sentence in inputs.labelled)
    entries = (entry for dictionary in inputs.dictionaries for entry in dictionary.entries.items())
    answers = {  # a later sheet overrules an earlier one
        key: bits
        for sheet in inputs.corrections
        for key, bits in Lexicon().widened(sheet.entries.items()).entries.items()
    }
    prepared = Prepared(
        manifest.lang,
        inputs.split,
        manifest.kinds,
        target,
        sources,
        Lexicon.for_text(entries, target if len(target) else labelled),
        Lexicon(answers),
        labelled,
        np.array([tag_bits([TO_UD[t]] if t else []) for s in inputs.labelled for t in s.tags], int),
        [bitext.text.reading for bitext in inputs.bitexts],
        [dictionary.reading for dictionary in inputs.dictionaries],
        [reading for reading, unit in inputs.others if unit != "gold sentences"],
    )
    PREPARED.save(prepared, work.prepared)


class _Sentences:
    """Distinct sentences, each tokenized once."""

    def __init__(self, split: Callable[[str], list[str]]) -> None:
        self.split = split
        self.words: list[list[str]] = []
        self.tags: dict[int, list[str | None]] = {}  # of those that came tagged
        self._numbers: dict[tuple[object, ...], int] = {}

    def number(self, side: Side, n: int, at_spaces: bool, with_tags: bool = False) -> int:
        tags = side.tagged[n].tags if side.tagged and with_tags else []
        at_spaces = at_spaces or side.tagged is not None
        number = self._numbers.setdefault((side.texts[n], at_spaces, *tags), len(self.words))
        if number == len(self.words):
            self.words.append(side.words_at_spaces(n) if at_spaces else self.split(side.texts[n]))
            if tags:
                self.tags[number] = tags
        return number


def _source(lang: str, inputs: Inputs, targets: _Sentences, tokenized: bool) -> Source:
    ours = {n: b for n, b in enumerate(inputs.bitexts) if b.entry.source_lang == lang}
    tagger = inputs.taggers.get(lang)
    if tagger and tagger.nlp and not tokenized:
        nlp = tagger.nlp
    else:
        texts = [text for bitext in ours.values() for text in bitext.text.source.texts]
        nlp = blank_pipeline(lang, choose_split(texts, tokenized or not tagger))
    sources = _Sentences(word_splitter(nlp))
    pairs: list[tuple[int, ...]] = []
    links: list[tuple[int, int, int]] = []
    for number, bitext in ours.items():
        for n, source, target in _tokenized_pairs(bitext, sources, targets):
            if bitext.links:
                links += [(len(pairs), *link) for link in sorted(set(bitext.links[n]))]
            pairs.append((source, target, number, bitext.text.target.lines[n], bool(bitext.links)))

    text = Corpus.from_sentences(sources.words)
    announce(f"  Tagging the source ({lang})")
    tags = tagger.tag(text) if tagger else np.zeros((len(text.ids), len(UD_TAGS)), np.float32)
    given = [tag for sentence in sources.tags.values() for tag in sentence]
    tags[text.tokens_of(np.array(list(sources.tags), int))] = one_hot(given)
    sentences, target_sentences, bitexts, lines, is_linked = (
        np.array(pairs, np.int32).reshape(-1, 5).T.copy()
    )
    return Source(
        lang,
        tagger.name if tagger else "given with the text",
        text,
        np.rint(tags * 255).astype(np.uint8),
        sentences,
        target_sentences,
        bitexts,
        lines,
        is_linked.astype(bool),
        Links.certain(links),
    )


def _tokenized_pairs(
    bitext: UsableBitext, sources: _Sentences, targets: _Sentences
) -> list[tuple[int, int, int]]:
    """Each usable pair's position in the bitext, and its two sentence numbers."""
    text, linked, tagged = bitext.text, bitext.links is not None, bitext.has_source_tags
    pairs = []
    for n in track(bitext.kept, f"Tokenizing {text.target.file.path.name}"):
        source = sources.number(text.source, n, linked, tagged)
        target = targets.number(text.target, n, linked)
        sizes = len(sources.words[source]), len(targets.words[target])
        if max(sizes) > limits.SENTENCE_TOKENS:
            text.reading.skip(TOO_LONG, text.target.lines[n])
        elif min(sizes) == 0:
            text.reading.skip("empty on one side", text.target.lines[n])
        else:
            pairs.append((n, source, target))
    text.reading.used = len(pairs)
    require_pairs(text.reading)
    return pairs
