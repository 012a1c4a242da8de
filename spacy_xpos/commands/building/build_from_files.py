"""The `build` command without a manifest."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...about import DEFAULT_METHOD, SHARD_SIZE
from ...errors import XposError
from ...formats.jobs.given_bitexts import NO_TRANSLATION, Paths, as_list, with_bitexts
from ...formats.jobs.manifest import (
    Manifest,
    language_problem,
)
from ...reporting.summary import Summary
from ...runtime.tasks import use_scheduler
from ...steps.methods.options import given_options
from ...steps.train.destination import Destination
from .build import build_job


def build_from_files(
    out: str | Path,
    *,
    lang: str,
    source: Paths = None,
    target: Paths = None,
    bitext: Paths = None,
    dictionaries: Sequence[str | Path] = (),
    gold: str | Path | None = None,
    sample: str | Path | None = None,
    tokenized: bool = False,
    encoding: str | None = None,
    split_clitics: bool = False,
    parser: bool = False,
    method: str | Path = DEFAULT_METHOD,
    tags: int = 17,
    settings: Mapping[str, Any] | None = None,
    shard_size: int = SHARD_SIZE,
    scheduler: str | None = None,
    encoder: str | Path | None = None,
    encoder_head: str | Path | None = None,
    keep_encoder: bool = False,
    monolingual: Sequence[str | Path] = (),
    glossed: Sequence[str | Path] = (),
    labelled: Sequence[str | Path] = (),
    corrections: Sequence[str | Path] = (),
    source_lang: str | None = None,
    source_tagger: str | Path | None = None,
    tier: str | None = None,
    overwrite: bool = False,
) -> Summary:
    """Build a tagger from a text and its translation, with no manifest.

    Give `source` and `target`, or `bitext`. With an `encoder`, `target` alone will do, and with a
    dictionary, `monolingual` will. Each of the three may be a list. Sources and targets are then
    paired in order, and a single one goes with all those of the other side.

    Args:
        out: The folder for the pipeline. It must be new, empty, or made by an earlier build for
            this language.
        lang: The code of the language to tag, such as "sw", "swh" or "pt-BR".
        source: The text in a source language: a sentence a line, or a Bible.
        target: Its translation, line for line or verse for verse.
        bitext: One file that holds both, such as a table or a translation memory.
        dictionaries: Files of words with their parts of speech.
        gold: Tagged text on which to score the tagger. It is never learned from.
        sample: Some of the text that you mean to tag. The accuracy is then estimated for it.
        tokenized: Split words at spaces only, both now and in the pipeline.
        encoding: The files' encoding, such as "cp1252", if it is not Unicode.
        split_clitics: Make the pipeline split off any prepositions, pronouns and the like that
            the language writes as part of their neighbours.
        parser: Add `xpos_parser`, which gives draft dependency trees.
        method: The name of a shipped method, such as "plain-crf", or the path of a config.
        tags: 17 for the tags of Universal Dependencies, or 12 for those of the papers.
        settings: Changes to the method's settings, as in {"learner.l2": 2.0}.
        shard_size: How many sentence pairs are held in memory at once.
        scheduler: The address of a Dask scheduler, whose workers then share the work.
        encoder: A pretrained encoder to teach the tagger, as for `build`.
        encoder_head: A file that `fit_head` wrote for that encoder.
        keep_encoder: Make the pipeline run the encoder too.
        monolingual: Text in the language, with no translation.
        glossed: Texts with a gloss under each word, or dictionaries with glosses.
        labelled: Tagged sentences to learn from, such as a review page saves.
        corrections: A speaker's answers, from a review page or sheet.
        source_lang: The code of the sources' language. English, French, Spanish, Portuguese,
            Russian and Indonesian are recognized without it.
        source_tagger: A tagger for that language: a spaCy pipeline's name or folder, or a
            treebank to train one on. It is not needed for those six, or if `source` is CoNLL-U.
        tier: The name of the transcription in ELAN files, or a pattern such as "orth@*", if it is
            not clear. It may also name a spreadsheet's column or a marker of Toolbox.
        overwrite: Replace whatever pipeline is in `out`. Other files there are still kept.

    Returns:
        A summary, as from `build`.

    Raises:
        XposError: If a file or an argument cannot be used.

    Example:
        >>> import spacy_xpos
        >>> summary = spacy_xpos.build_from_files(
        ...     "from-files",
        ...     lang="id",
        ...     source="assets/sample/en.txt",
        ...     target="assets/sample/id.txt",
        ... )
        >>> summary.details["method"], summary.warnings
        ('soft-crf', [])
    """
    if problem := language_problem(lang):
        raise XposError(problem)
    if encoder and not source and not bitext:
        monolingual, target = [*as_list(target), *monolingual], None
    if not (source or target or bitext or monolingual or labelled or glossed):
        raise XposError(NO_TRANSLATION)
    manifest = with_bitexts(
        Manifest(lang, tokenized=tokenized, split_clitics=split_clitics, parser=parser),
        source=source,
        target=target,
        bitext=bitext,
        source_lang=source_lang,
        source_tagger=source_tagger,
        encoding=encoding,
    )
    manifest = manifest.with_encoder(encoder, encoder_head, keep_encoder).with_files(
        dictionaries=dictionaries,
        monolingual=monolingual,
        glossed=glossed,
        labelled=labelled,
        corrections=corrections,
        gold=gold,
        sample=sample,
        encoding=encoding,
    )
    options = given_options(method, tags, settings, shard_size)
    destination = Destination(Path(out), lang, overwrite=overwrite)
    with use_scheduler(scheduler):
        return build_job(manifest.with_tier(tier), destination, options)
