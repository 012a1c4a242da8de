"""The `map` command, and the same for `xpos_mapper`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..components.assembly import assemble
from ..components.map_hints import UNTAGGED, Hints, map_corpus
from ..errors import XposError
from ..formats.bitext import read_monolingual
from ..formats.files import File
from ..formats.manifest import language_problem
from ..formats.output import require_not_an_input, write_text
from ..formats.pipelines import require_replaceable, save_pipeline
from ..formats.tagged import read_tokens
from ..mapping.classes import class_tagger, induce_classes
from ..reporting.map_sheet import LearnedMap
from ..text.corpus import Corpus
from ..text.tags import tagset
from ..tokenization.languages import WordSplitter, blank_pipeline, choose_split


def learn_map(
    tagged: str | Path,
    out: str | Path,
    *,
    lang: str,
    tags: int = 17,
    pins: str | Path | None = None,
    pipeline: str | Path | None = None,
    dictionaries: Sequence[str | Path] = (),
    word_order: Mapping[str, str] | None = None,
    wals: str | Path | None = None,
    source: str | None = None,
    induce: str | Path | None = None,
    encoding: str | None = None,
) -> LearnedMap:
    """Write the map from a corpus's fine tags to universal ones. Its own UPOS is never read.

    With `induce`, `tagged` is raw text. Its words are put in 30 classes, those are mapped, and
    that folder gets a pipeline that tags with them.
    """
    if problem := language_problem(lang):
        raise XposError(problem)
    require_not_an_input(Path(out), Path(tagged), *map(Path, dictionaries))
    file, labels = File(Path(tagged), encoding, lang), tagset(tags)
    hints = Hints(pins, pipeline, dictionaries, word_order or {}, wals, source)
    if induce:
        require_replaceable(Path(induce))
        text, split = _read_raw(file, lang)
        fine = induce_classes(text)
    else:
        text, fine = _read_tagged(file)
    learned = map_corpus(text, fine, lang, labels, hints, {}, str(file))
    if induce:
        save_pipeline(assemble(lang, split, class_tagger(text, fine), learned.table), Path(induce))
    write_text(Path(out), "".join(f"{tag}\t{pos}\n" for tag, pos in learned.table.items()))
    return LearnedMap(learned.entries, learned.source, learned.warnings, Path(out))


def _read_tagged(file: File) -> tuple[Corpus, Corpus]:
    sentences = list(read_tokens(file, fine=True)[1])
    if not sentences:
        raise file.error(None, "this has no sentences. Give CoNLL-U, or a word and a tag a line.")
    untagged = [line for tokens in sentences for line, _, tag in tokens if tag in ("", UNTAGGED)]
    if 2 * len(untagged) > (words := sum(map(len, sentences))):
        raise file.error(
            untagged[0],
            f"the XPOS column is empty ({len(untagged):,} of {words:,} words have no fine tag), "
            "so there is nothing to map. In CoNLL-U, put the corpus's own tags in the fifth "
            "column. For untagged text, use --induce.",
        )
    return (
        Corpus.from_sentences([word for _, word, _ in tokens] for tokens in sentences),
        Corpus.from_sentences([tag or UNTAGGED for _, _, tag in tokens] for tokens in sentences),
    )


def _read_raw(file: File, lang: str) -> tuple[Corpus, str | None]:
    side = read_monolingual(file)[1]
    words_of = WordSplitter(blank_pipeline(lang, split := choose_split(side.texts)))
    sentences = [s.words for s in side.tagged] if side.tagged else map(words_of, side.texts)
    if not len(text := Corpus.from_sentences(filter(None, sentences))):
        raise file.error(None, "this has no text. Give a sentence a line.")
    return text, split
