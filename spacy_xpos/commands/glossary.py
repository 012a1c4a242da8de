"""The `glossary` command: a draft dictionary of the text that a pipeline was built from."""

from itertools import islice
from pathlib import Path

from spacy.language import Language

from ..errors import XposError
from ..formats.dictionary.glossary_drafts import require_glossary_name, write_glossary
from ..formats.jobs.job_record import read_job
from ..formats.storage.pipelines import load_pipeline
from ..formats.writing.output import require_usable_output
from ..formats.writing.replacing import Output
from ..formats.writing.scratch import scratch_folder
from ..reporting.glossary import glossary_entries
from ..steps.table import STEPS
from ..steps.work.outputs import PREPARED, TRANSLATIONS
from ..steps.work.rereading import job_as_shown, method_for_any_data
from ..steps.workflow import run_until_training


def glossary(
    pipeline: str | Path | Language,
    out: str | Path,
    *,
    manifest: str | Path | None = None,
    overwrite: bool = False,
) -> int:
    """Write a draft glossary of the text that a pipeline was built from.

    Each lemma has its class, its forms, its glosses, its count, and an example with its
    translation. The commonest is first. Correct it, and give it to `build` as a dictionary.

    Args:
        pipeline: The folder that `build` wrote. With a `manifest`, it may also be an installed
            name or the loaded pipeline.
        out: The file to write. Its name ends in .xlsx, .csv or .lift.
        manifest: The job whose text to list, in place of the one that the pipeline has a record of.
        overwrite: Replace `out` even if this function did not write it, or it was edited since.

    Returns:
        The number of entries.

    Raises:
        XposError: If the pipeline gives no lemmas, if its text cannot be found, or if `out` may
            hold someone's corrections.

    Example:
        >>> import spacy_xpos
        >>> spacy_xpos.glossary("tagger", "glossary.csv") > 500
        True
    """
    path = Path(out)
    require_glossary_name(path)
    output = Output(path, "glossary", overwrite=overwrite, is_for_editing=True)
    output.require_free()
    nlp = load_pipeline(pipeline)
    name = "This pipeline" if isinstance(pipeline, Language) else str(pipeline)
    if not any("token.lemma" in nlp.get_pipe_meta(each).assigns for each in nlp.pipe_names):
        raise XposError(f"{name} gives no lemmas. Build it again with this release.")
    if not (manifest or Path(name).is_dir()):
        raise XposError(f"{name} does not hold its text. Give its manifest too, or its folder.")
    job = read_job(Path(manifest or name))
    require_usable_output(path, *(file.path for file in job.files()), is_workbook=True)
    with scratch_folder() as folder:
        job, last = job_as_shown(job, nlp, name), STEPS["translate-words"]
        work = run_until_training(job, folder, method_for_any_data(), last=last)
        first, later = work.load(PREPARED).example_text(), islice(work.shards(), 1, None)
        entries = glossary_entries(nlp, first, later, work.load(TRANSLATIONS))
    main_source = max(first.sources, key=lambda source: len(source.targets), default=None)
    with output.open(is_workbook=True) as stream:
        source_lang = main_source.lang if main_source else "en"
        write_glossary(stream, path.suffix.lower(), entries, job.lang, source_lang)
    return len(entries)
