"""The `joint` command: a tagger for each language of a parallel text (Snyder et al. 2009)."""

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import XposError, file_error
from ...formats.jobs.joint_manifest import read_joint_manifest
from ...formats.jobs.manifest import Manifest
from ...formats.release.credits import licence_metadata
from ...formats.release.job_sources import sources_of
from ...formats.release.sources import LEMMA_CHOOSER
from ...formats.review.speakers import gold_of
from ...formats.storage.store import Format
from ...formats.writing.locks import sole_writer
from ...formats.writing.moving import remove_if_possible
from ...formats.writing.output import hidden_sibling, require_usable_folder
from ...models.learners.joint.sampler import Sampler, Schedule, State
from ...pipelines.assembly import assemble_pipeline, tagging_components
from ...pipelines.forgetting import forget_private_words
from ...reporting.summary import Summary, reading_metadata
from ...runtime.progress import announce
from ...steps.fingerprint import fingerprint
from ...steps.train.destination import Destination
from ...steps.train.lemmas import lemmas_of_text
from ...steps.train.saving import score_and_save
from ...steps.train.syntax import modifiers_of_text
from ...steps.workflow import resumable_folder
from ...text.private_words import contact_keys
from ...text.tags import conversion_matrix, tagset
from .links import link_all_pairs, word_sets
from .taggers import sampled_language, trigram_tagger
from .translations import Translation, read_translations

__all__ = [
    "joint",
    "links",  # aligns the texts into sets of words
    "taggers",  # turns each language's sampled tags into a model
    "translations",  # reads the texts
]

_CHECKPOINT = Format[State](
    "sampler state", 1, pack=vars, unpack=lambda data: State(**data), remedy="Delete it."
)


def joint(
    manifest: str | Path,
    out: str | Path,
    *,
    tags: int = 17,
    iterations: int = 1000,
    seed: int = 0,
    overwrite: bool = False,
) -> dict[str, Summary]:
    """Learn taggers for several languages together, from one parallel text.

    No language needs a tagger, but at least one needs a dictionary or a tagger, to name the tags.
    If a source language has a tagger, `build` is the better tool. An interrupted run resumes from
    its last checkpoint, and ends with the same taggers.

    Args:
        manifest: A YAML file that lists the `languages`, as in docs/languages.md.
        out: The folder that gets a pipeline for each language, in a folder named by its code.
        tags: 17 for the tags of Universal Dependencies, or 12 for those of the papers.
        iterations: How often the sampler goes through the text. Before these, it goes through
            each language alone for a fifth as many.
        seed: The seed of the sampler's random numbers.
        overwrite: Replace whatever pipelines are in the languages' folders.

    Returns:
        For each language's code, a summary as from `build`, but with no report.

    Raises:
        XposError: If no language has a dictionary or a tagger, if the texts are not parallel, or
            if a file or an argument cannot be used.

    Example:
        >>> import spacy_xpos
        >>> summaries = spacy_xpos.joint("assets/sample/joint.yml", "together", iterations=50)
        >>> list(summaries)
        ['en', 'id']
    """
    if iterations < 1 or seed < 0:
        raise XposError("`iterations` must be 1 or more, and `seed` 0 or more.")
    jobs, labels = read_joint_manifest(Path(manifest)), tagset(tags)
    if not any(job.dictionaries or job.taggers for job in jobs.values()):
        raise file_error(
            manifest,
            None,
            "nothing names the tags. Give some language `dictionaries`, or a tagger.",
        )
    # The paper averages over the last 100 of 1,000 iterations. The shares stay for any number.
    schedule = Schedule(
        iterations, warm_up=iterations // 5, averaged=max(iterations // 10, 1), seed=seed
    )
    require_usable_folder(out, "pipelines")
    destinations = [Destination(Path(out, lang), lang, "joint", overwrite) for lang in jobs]
    with ExitStack() as locks:
        locks.enter_context(sole_writer(Path(out)))  # for the work folder beside it
        for destination in destinations:
            if Path(out).is_dir():  # or else no build can be under way there
                locks.enter_context(sole_writer(destination.out))
            destination.require_free()
        work = hidden_sibling(Path(out), "work")
        return _learn_together(jobs, labels, schedule, destinations, work)


def _learn_together(
    jobs: dict[str, Manifest],
    labels: tuple[str, ...],
    schedule: Schedule,
    destinations: list[Destination],
    work: Path,
) -> dict[str, Summary]:
    announce(f"Learning {', '.join(jobs)} together")
    translations = read_translations(list(jobs.values()))
    texts = {number: translation.text for number, translation in enumerate(translations)}
    all_sets = word_sets(texts, link_all_pairs(translations))
    all_tags = _sample_tags(translations, all_sets, labels, schedule, work)

    # Each language learns from all the others, so every pipeline has the same sources.
    sources = [x for job in jobs.values() for x in sources_of(job, tagged_langs=job.taggers)]
    summaries = {}
    for translation, sets, sampled_tags, destination in zip(
        translations, all_sets, all_tags, destinations, strict=True
    ):
        job = translation.job
        model = trigram_tagger(translation.text, sampled_tags, translation.lexicon, labels)
        tokenizer, sentences = translation.segmentation
        private = contact_keys(translation.text)
        lemmas = lemmas_of_text(
            job.lang, translation.text, model, private, lexicon=translation.lexicon
        )
        nlp = assemble_pipeline(
            job.lang,
            tokenizer,
            tagging_components(sentences, model, lemmas=lemmas),
            modifiers_of_text(translation.text, model),
        )
        nlp.meta["xpos"] |= _details(translation, sets, vars(schedule) | {"languages": list(jobs)})
        nlp.meta.update(licence_metadata([*sources, LEMMA_CHOOSER]))
        forget_private_words(nlp, private)
        summaries[job.lang] = score_and_save(nlp, destination, gold_of(job), translation.readings)
    remove_if_possible(work)
    return summaries


def _sample_tags(
    translations: list[Translation],
    all_sets: list[np.ndarray],
    labels: tuple[str, ...],
    schedule: Schedule,
    work: Path,
) -> list[np.ndarray]:
    """Return each language's tags [tokens]. Checkpoints are kept in the folder `work`."""
    languages = []
    for translation, sets in zip(translations, all_sets, strict=True):
        text, fixed_tags = translation.text, None
        if translation.tagger:
            probabilities = translation.tagger.tag(text) @ conversion_matrix(labels)
            fixed_tags = probabilities.argmax(axis=1)
        languages.append(sampled_language(text, translation.lexicon, sets, labels, fixed_tags))

    fingerprints = [fingerprint(translation.job) for translation in translations]
    checkpoint = resumable_folder(work, f"{fingerprints} {schedule} {labels}") / "sampler.npz"
    state = None
    if checkpoint.exists():
        state = _CHECKPOINT.load(checkpoint)
        announce(f"  Resuming at iteration {state.iteration}")
    return Sampler(languages, schedule).run(state, partial(_CHECKPOINT.save, path=checkpoint))


def _details(
    translation: Translation, sets: np.ndarray, settings: dict[str, Any]
) -> dict[str, Any]:
    """Return what a pipeline's `meta["xpos"]` records of how it was made."""
    text = translation.text
    text_reading, *dictionary_readings = translation.readings
    is_listed = translation.lexicon.bits_of(text.words)[text.ids] > 0
    return {
        "method": "joint",
        "settings": settings,
        "bitexts": [],
        "dictionaries": [reading_metadata(reading) for reading in dictionary_readings],
        "other_files": [reading_metadata(text_reading)],
        "training_tokens": len(text.ids),
        "coverage": {"aligned": float(np.mean(sets >= 0)), "dictionary": float(is_listed.mean())},
    }
