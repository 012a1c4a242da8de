"""The `build` command: every step in order, resuming where an interrupted run stopped."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import XposError
from ...formats.jobs.given_bitexts import Paths, with_bitexts
from ...formats.jobs.job_record import BuildOptions, read_job, record_text
from ...formats.jobs.manifest import Manifest
from ...formats.review.speakers import gold_of
from ...formats.writing.locks import sole_writer
from ...formats.writing.moving import remove_if_possible
from ...formats.writing.output import hidden_sibling
from ...reporting.summary import Summary
from ...runtime.progress import announce
from ...runtime.tasks import use_scheduler
from ...steps.encode import check_encoder
from ...steps.methods import Method, load_method
from ...steps.methods.options import given_options, recorded_options
from ...steps.train import train
from ...steps.train.destination import Destination
from ...steps.workflow import run_until_training


def build(
    manifest: str | Path,
    out: str | Path,
    *,
    method: str | Path | None = None,
    tags: int | None = None,
    settings: Mapping[str, Any] | None = None,
    shard_size: int | None = None,
    scheduler: str | None = None,
    split_clitics: bool = False,
    parser: bool | None = None,
    encoder: str | Path | None = None,
    encoder_head: str | Path | None = None,
    keep_encoder: bool = False,
    source: Paths = None,
    target: Paths = None,
    bitext: Paths = None,
    source_lang: str | None = None,
    source_tagger: str | Path | None = None,
    dictionaries: Sequence[str | Path] = (),
    monolingual: Sequence[str | Path] = (),
    glossed: Sequence[str | Path] = (),
    labelled: Sequence[str | Path] = (),
    corrections: Sequence[str | Path] = (),
    gold: str | Path | None = None,
    sample: str | Path | None = None,
    encoding: str | None = None,
    tier: str | None = None,
    overwrite: bool = False,
) -> Summary:
    """Build a tagger from the data that a manifest lists, and save it as a spaCy pipeline.

    The same input gives the same model. If the build is interrupted, any earlier pipeline
    in `out` stays intact, and the same call resumes from the steps that were finished.

    Args:
        manifest: A YAML file that names the language and its data, as in docs/formats.md. Or
            the folder of a pipeline, to use the data that it was built from. Its `method`, `tags`,
            `settings` and `shard_size` then hold too, unless you give others.
        out: The folder for the pipeline. It must be new, empty, or made by an earlier build for
            this language. What you have saved into that pipeline is carried over.
        method: The name of a shipped method, or the path of a config. The default is "soft-crf".
        tags: 17 for the tags of Universal Dependencies, which is the default, or 12 for those of
            the papers.
        settings: Changes to the method's settings, as in {"learner.l2": 2.0}.
        shard_size: How many sentence pairs are held in memory at once. The default is 100,000.
        scheduler: The address of a Dask scheduler, whose workers then share the work.
        split_clitics: Make the pipeline split off any prepositions, pronouns and the like that
            the language writes as part of their neighbours. The manifest can ask for this too.
        parser: Whether to add `xpos_parser`, which gives draft dependency trees. By default the
            manifest says, or the pipeline that is built again.
        encoder: A pretrained encoder to teach the tagger: a folder, or a Hugging Face name such
            as "FacebookAI/xlm-roberta-base". It needs the extra `encoder`, but the pipeline does
            not. This and the next two overrule the manifest's keys of the same names.
        encoder_head: A file that `fit_head` wrote for that encoder.
        keep_encoder: Make the pipeline run the encoder too. It is then more accurate, but far
            slower, and needs the extra.
        source: A further source text, or several. This and the next four are as for
            `build_from_files`.
        target: Its translation.
        bitext: One file that holds both.
        source_lang: The code of their source language, if it is not to be recognized. With no
            further text, it is that of the job's own translations.
        source_tagger: A tagger for that language, if it is not built in.
        dictionaries: Files of words with their parts of speech, besides the manifest's.
        monolingual: More text in the language, with no translation.
        glossed: Texts with a gloss under each word, or dictionaries with glosses.
        labelled: More tagged sentences to learn from, such as a review page saves.
        corrections: More of a speaker's answers, which overrule the manifest's. A saved review
            page gives its labelled sentences and its gold too.
        gold: Tagged text on which to score the tagger, in place of the manifest's.
        sample: Text for which to estimate the accuracy, in place of the manifest's.
        encoding: The encoding of these files, such as "cp1252", if it is not Unicode.
        tier: The name of the transcription in ELAN files, or a pattern such as "orth@*", if it is
            not clear. It may also name a spreadsheet's column or a marker of Toolbox.
        overwrite: Replace whatever pipeline is in `out`. Other files there are still kept.

    Returns:
        A summary, with the pipeline's folder (`out`), its HTML `report`, any `warnings`, its
        metadata (`details`), and its `scores` if the manifest has gold tags. Print it to see
        what the command line shows.

    Raises:
        XposError: If a file or an argument cannot be used, or another build is writing to
            `out`. The message names the cause and the fix.

    Example:
        >>> import spacy, spacy_xpos
        >>> summary = spacy_xpos.build("assets/sample/manifest.yml", "tagger")
        >>> nlp = spacy.load(summary.out)
        >>> [token.pos_ for token in nlp("Saya membaca buku.")]
        ['PRON', 'VERB', 'NOUN', 'PUNCT']
    """
    job = read_job(Path(manifest))
    predecessor = Path(manifest) if Path(manifest).is_dir() else None
    earlier = recorded_options(predecessor, job, method is None) if predecessor else None
    options = given_options(method, tags, settings, shard_size, earlier)
    job = job.with_encoder(encoder, encoder_head, keep_encoder)
    job = with_bitexts(
        job,
        source=source,
        target=target,
        bitext=bitext,
        source_lang=source_lang,
        source_tagger=source_tagger,
        encoding=encoding,
    ).with_files(
        dictionaries=dictionaries,
        monolingual=monolingual,
        glossed=glossed,
        labelled=labelled,
        corrections=corrections,
        gold=gold,
        sample=sample,
        encoding=encoding,
    )
    job = job.with_tier(tier)
    if split_clitics:
        job = replace(job, split_clitics=True)
    if parser is not None:
        job = replace(job, parser=parser)
    destination = Destination(Path(out), job.lang, overwrite=overwrite, predecessor=predecessor)
    with use_scheduler(scheduler):
        return build_job(job, destination, options)


def build_job(manifest: Manifest, destination: Destination, options: BuildOptions) -> Summary:
    """Build from a manifest that is already read, in a hidden work folder beside the pipeline."""
    method = load_method(options.method, options.tags, options.settings)
    with sole_writer(destination.out):
        return _build(manifest, destination, method, options)


def _build(
    manifest: Manifest, destination: Destination, method: Method, options: BuildOptions
) -> Summary:
    out = destination.out
    destination.require_free()
    expected = method.suited_to(manifest.kinds)  # the steps decide, once the files are read
    check_encoder(manifest, expected)
    changes = [f"{name}={options.settings[name]}" for name in expected.overridden]
    tags = [f"{options.tags} tags"] * (options.tags != 17)
    choices = ", ".join([expected.name, *tags, *changes])
    announce(f"Building a tagger for '{manifest.lang}' with {choices}")
    folder = hidden_sibling(out, "work")
    try:
        work = run_until_training(manifest, folder, method, options.shard_size)
    except XposError:
        if not any(folder.rglob("*.npz")):  # there is nothing to resume from
            remove_if_possible(folder)
        raise
    summary = train(
        work, method, destination, gold_of(manifest), record_text(manifest, options, out)
    )
    remove_if_possible(folder)
    return summary
