"""The `map` command: learning which universal tag each of a corpus's own tags stands for."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..components.training.map_hints import Hints, map_corpus
from ..errors import XposError
from ..formats.bitext import read_monolingual
from ..formats.io.files import File
from ..formats.io.text import Text
from ..formats.jobs.manifest import language_problem
from ..formats.release.credits import licence_metadata
from ..formats.release.job_sources import file_source, pipeline_sources
from ..formats.release.sources import LEMMA_CHOOSER, PROFILES, DataSource
from ..formats.tagged.treebank import read_tokens
from ..formats.tagsets.tag_maps import read_tag_map
from ..formats.writing.locks import sole_writer
from ..formats.writing.output import back_up_if_different, require_usable_output
from ..formats.writing.replacing import Output
from ..mapping.classes import induce_classes, train_class_tagger
from ..mapping.tag_map import UNTAGGED, TagMap
from ..pipelines.assembly import assemble_pipeline, tagging_components
from ..pipelines.forgetting import forget_private_words
from ..reporting.map_sheet import LearnedMap
from ..steps.train.destination import Destination
from ..steps.train.lemmas import lemmas_of_text
from ..steps.train.syntax import modifiers_of_text
from ..text.corpus import Corpus
from ..text.private_words import contact_keys
from ..text.tags import TO_UD, tagset
from ..tokenization.analyser import Analyser
from ..tokenization.languages import choose_split
from ..tokenization.learning.segmentation import Segmentation, learn_segmentation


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
    cues: bool = True,
    overwrite: bool = False,
) -> LearnedMap:
    """Learn the map from a corpus's own (fine) tags to universal ones, and write it.

    This is the method of Zhang et al. (2012), as docs/mapping.md describes it. It needs no
    universal tags for the language, and never reads the corpus's UPOS column.

    Args:
        tagged: The corpus: CoNLL-U with XPOS, `word/TAG`, two columns, or a DocBin.
        out: The file to write. Each line has a fine tag, a tab and a universal tag. If it holds
            another map, which someone may have edited, that is first copied to OUT.bak.
        lang: The code of the corpus's language.
        tags: 17 for the tags of Universal Dependencies, or 12 for those of the papers.
        pins: A map whose entries must stay as they are.
        pipeline: A tagger for the language, such as one from `build`, to use as evidence.
        dictionaries: Files of words with their parts of speech, to use as evidence.
        word_order: Facts by which to choose a source language, as in {"clause": "SOV"}.
        wals: The `cldf` folder of the World Atlas of Language Structures, in which those facts
            are looked up.
        source: The code of the source language to compare with, in place of that choice.
        induce: A folder. If given, `tagged` is raw text: its words are put in 30 classes, those
            are mapped, and the folder gets a pipeline that tags with them.
        encoding: The corpus's encoding, such as "cp1252", if it is not Unicode.
        cues: With False, the paper's method runs alone. It sees the order of the tags, and never
            their words or their names. It is less accurate, and needs `word_order` or `wals` more.
        overwrite: Replace `out` even if it is not a map, and whatever pipeline is in `induce`.

    Returns:
        The map, with its `table`, its `entries` with counts and examples, the `source` language
        and any `warnings`. Print it to check it.

    Raises:
        XposError: If the corpus has no fine tags, or a file or an argument cannot be used.

    Example:
        >>> import spacy_xpos
        >>> learned = spacy_xpos.learn_map("assets/sample/fine-tags.txt", "tags.map", lang="id")
        >>> learned.table["kerja"]
        'VERB'
    """
    if problem := language_problem(lang):
        raise XposError(problem)
    if not cues and (pipeline or dictionaries):
        raise XposError(
            "--no-cues never looks at the words, so it cannot use a pipeline or a dictionary. "
            "Leave out one or the other."
        )
    require_usable_output(Path(out), Path(tagged), *map(Path, dictionaries))
    output = Output(Path(out), "map", _is_map, overwrite)
    file, labels = File(Path(tagged), encoding, lang), tagset(tags)
    hints = Hints(
        pins=pins,
        pipeline=pipeline,
        dictionaries=dictionaries,
        word_order=word_order or {},
        wals=wals,
        source=source,
        cues=cues,
    )
    if induce:
        output.require_free()  # before the pipeline is replaced
        with sole_writer(Path(induce)):
            learned = _induce_tagger(
                file, labels, hints, Destination(Path(induce), lang, "map", overwrite)
            )
    else:
        learned = map_corpus(*_read_tagged(file), lang, labels, hints, known={}, name=str(file))
    content = "".join(f"{tag}\t{pos}\n" for tag, pos in learned.table.items())
    warnings = list(learned.warnings)
    output.require_free()
    if backup := back_up_if_different(Path(out), content.encode()):
        warnings.append(
            f"{out} held another map, so a backup of that is in {backup}. If you had edited it, "
            f"keep your choices with --pins {backup}."
        )
    output.write_text(content)
    return LearnedMap(learned.entries, learned.source, warnings, Path(out))


def _is_map(path: Path) -> bool:
    """Return whether a file is a map, perhaps an edited one. A tagged text has blank lines."""
    lines = "".join(Text(File(path)).chunks()).strip().splitlines()
    universal_tags = [tag.upper() in TO_UD for _, tag in read_tag_map(File(path)).values()]
    return all(lines) and sum(universal_tags) > len(lines) / 2


def _induce_tagger(
    file: File, labels: tuple[str, ...], hints: Hints, destination: Destination
) -> TagMap:
    """Put the words of raw text in classes, map those, and save a pipeline that tags with them."""
    destination.require_free()
    text, (tokenizer, sentences) = _read_raw(file, file.lang)
    fine = induce_classes(text)
    learned = map_corpus(text, fine, file.lang, labels, hints, known={}, name=str(file))
    model, private = train_class_tagger(text, fine), contact_keys(text)
    lemmas = lemmas_of_text(file.lang, text, model, private, table=learned.table)
    components = tagging_components(sentences, model, learned.table, lemmas)
    nlp = assemble_pipeline(
        file.lang, tokenizer, components, modifiers_of_text(text, model, learned.table)
    )
    nlp.meta.update(licence_metadata(_induced_sources(file, hints)))
    forget_private_words(nlp, private)
    destination.carry_over(nlp)
    destination.save(nlp, built_exceptions={})
    return learned


def _induced_sources(text: File, hints: Hints) -> list[DataSource]:
    """Return what a pipeline from raw text is learned from. No manifest states any licence."""
    sources = [file_source(text, "monolingual text")]
    sources += [file_source(File(Path(path)), "dictionary") for path in hints.dictionaries]
    if hints.pins:
        sources.append(file_source(File(Path(hints.pins)), "tag map"))
    if hints.pipeline:
        sources += pipeline_sources(hints.pipeline, "tagger")
    return [*sources, PROFILES, LEMMA_CHOOSER]


def _read_tagged(file: File) -> tuple[Corpus, Corpus]:
    """Return the corpus's words, and its fine tags as a corpus of the same shape."""
    sentences = list(read_tokens(file, fine=True)[1])
    if not sentences:
        raise file.error(None, "this has no sentences. Give CoNLL-U, or a word and a tag a line.")
    untagged_lines = [
        line for tokens in sentences for line, _, tag, *_ in tokens if tag in ("", UNTAGGED)
    ]
    untagged, words = len(untagged_lines), sum(map(len, sentences))
    if untagged > words / 2:
        raise file.error(
            untagged_lines[0],
            f"the XPOS column is empty ({untagged:,} of {words:,} words have no fine tag), "
            "so there is nothing to map. In CoNLL-U, put the corpus's own tags in the fifth "
            "column. For untagged text, use --induce.",
        )
    return (
        Corpus.from_sentences([word for _, word, *_ in tokens] for tokens in sentences),
        Corpus.from_sentences(
            [tag or UNTAGGED for _, _, tag, *_ in tokens] for tokens in sentences
        ),
    )


def _read_raw(file: File, lang: str) -> tuple[Corpus, Segmentation]:
    """Return the tokenized text, and how it divides."""
    _, side = read_monolingual(file)
    segmentation = learn_segmentation(lang, choose_split(side.texts), side.texts)
    words_of = Analyser(segmentation.tokenizer).words
    sentences = [s.words for s in side.tagged] if side.tagged else map(words_of, side.texts)
    text = Corpus.from_sentences(words for words in sentences if words)
    if not len(text):
        raise file.error(None, "this has no text. Give a sentence a line.")
    return text, segmentation
