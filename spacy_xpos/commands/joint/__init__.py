"""One tagger for each language of a parallel text, with no source tagger."""

import shutil
from pathlib import Path

import numpy as np

from ...components.assembly import assemble
from ...constraints.types import with_marks_and_numbers
from ...errors import XposError, file_error
from ...formats.joint_manifest import read_joint_manifest
from ...formats.output import hidden_sibling
from ...formats.pipelines import require_replaceable
from ...formats.store import Format
from ...models.chain import Chain
from ...models.features import Features
from ...models.joint.sampler import SampledLanguage, Sampler, Schedule, State
from ...models.tnt import TntLearner
from ...reporting.summary import Summary, reading_metadata
from ...runtime.progress import announce
from ...steps.fingerprint import fingerprint
from ...steps.train import score_and_save
from ...steps.workflow import resumable_folder
from ...text.corpus import Corpus
from ...text.lattice import Lattice
from ...text.lexicon import Lexicon
from ...text.spelling import fold
from ...text.tags import allowed_labels, conversion_matrix, tagset
from .translations import Translation, link_all_pairs, read_translations, word_sets

CHECKPOINT = Format[State]("sampler state", 1, vars, lambda data: State(**data), "Delete it.")


def joint(
    manifest: str | Path, out: str | Path, *, tags: int = 17, iterations: int = 1000, seed: int = 0
) -> dict[str, Summary]:
    """Learn all the languages of a manifest together, and save each in `out`/LANG."""
    if iterations < 1 or seed < 0:
        raise XposError("`iterations` must be 1 or more, and `seed` 0 or more.")
    jobs, labels = read_joint_manifest(Path(manifest)), tagset(tags)
    if not any(job.dictionaries or job.taggers for job in jobs.values()):
        raise file_error(
            manifest,
            None,
            "nothing names the tags. Give some language `dictionaries`, or a tagger.",
        )
    for lang in jobs:
        require_replaceable(Path(out, lang))
    schedule = Schedule(iterations, iterations // 5, max(iterations // 10, 1), seed)
    announce(f"Learning {', '.join(jobs)} together")
    translations = read_translations(list(jobs.values()))
    sets = word_sets(dict(enumerate(t.text for t in translations)), link_all_pairs(translations))
    members = [
        sampled_language(t.text, t.lexicon, own, labels, _fixed_tags(t, labels))
        for t, own in zip(translations, sets, strict=True)
    ]

    work = hidden_sibling(Path(out), "work")
    job = f"{[fingerprint(job) for job in jobs.values()]} {schedule} {labels}"
    saved = resumable_folder(work, job) / "sampler.npz"
    if state := CHECKPOINT.load(saved) if saved.exists() else None:
        announce(f"  Resuming at iteration {state.iteration}")
    found = Sampler(members, schedule).run(state, lambda state: CHECKPOINT.save(state, saved))

    summaries = {}
    for t, own_sets, own_tags in zip(translations, sets, found, strict=True):
        nlp = assemble(t.job.lang, t.split, trigram_tagger(t.text, own_tags, t.lexicon, labels))
        listed = t.lexicon.bits_of(t.text.words)[t.text.ids] > 0
        nlp.meta["xpos"] |= {
            "method": "joint",
            "settings": vars(schedule) | {"languages": list(jobs)},
            "bitexts": [],
            "dictionaries": [reading_metadata(reading) for reading in t.readings[1:]],
            "other_files": [reading_metadata(t.readings[0])],
            "training_tokens": len(t.text.ids),
            "coverage": {
                "aligned": float(np.mean(own_sets >= 0)),
                "dictionary": float(listed.mean()),
            },
        }
        summaries[t.job.lang] = score_and_save(nlp, Path(out, t.job.lang), t.job.gold, t.readings)
    shutil.rmtree(work, ignore_errors=True)
    return summaries


def sampled_language(
    text: Corpus,
    lexicon: Lexicon,
    sets: np.ndarray,
    labels: tuple[str, ...],
    fixed: np.ndarray | None = None,
) -> SampledLanguage:
    folded = text.map_words(fold)
    if lexicon.entries and fixed is None:
        lexicon = with_marks_and_numbers(lexicon, text)
    return SampledLanguage(
        folded, allowed_labels(lexicon.bits_of(folded.words), labels), sets, fixed
    )


def trigram_tagger(
    text: Corpus, tags: np.ndarray, lexicon: Lexicon, labels: tuple[str, ...]
) -> Chain:
    """A smoothed trigram model of the sampled tags, held to the dictionary."""
    lattice = Lattice(text, np.eye(len(labels), dtype=np.float32)[tags])
    model = TntLearner()(lattice, labels, Features())
    model.pruning = (lexicon,) if lexicon.entries else ()
    return model


def _fixed_tags(translation: Translation, labels: tuple[str, ...]) -> np.ndarray | None:
    if translation.tagger is None:
        return None
    return (translation.tagger.tag(translation.text) @ conversion_matrix(labels)).argmax(axis=1)
