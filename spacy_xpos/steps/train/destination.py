"""Where a new pipeline is saved, without losing anything that is there already.

We replace only a folder that the same command saved for the same language. What the user has saved
into it is carried over, and so are their files. If something cannot be, the command is refused.
"""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from spacy.language import Language

from ...components.encoder_tagger import ENCODER_COPY
from ...encoders.finding import encoder_files
from ...errors import file_error
from ...formats.io.files import File
from ...formats.jobs.job_record import JOB_RECORD
from ...formats.storage.pipeline_folder import Mark, copy_users_files, learned_checksum, read_mark
from ...formats.storage.pipelines import read_pipeline_meta
from ...formats.writing.moving import rename
from ...formats.writing.output import (
    explain_write_errors,
    new_folder,
    recover_folder,
    require_usable_output,
)
from ...formats.writing.replacing import Output, holds_nothing, refusal
from ...pipelines.user_changes import OUR_COMPONENTS, UserChanges
from ...runtime.progress import announce
from ...text.language_codes import CONFLICT, same_language, variety_distance

_REPORT_MARK = b'<meta name="generator" content="spacy_xpos report">'  # report.html has it


@dataclass(frozen=True)
class Destination:
    """The folder for a new pipeline.

    Attributes:
        out: The folder.
        lang: The code of the pipeline's language.
        command: "build", "joint" or "map". Only the first writes a report.
        overwrite: Whether to replace any pipeline. Other files in the folder are still kept.
        predecessor: A pipeline elsewhere that this one is built from, if there is one.
    """

    out: Path
    lang: str
    command: str = "build"
    overwrite: bool = False
    predecessor: Path | None = None

    @property
    def report(self) -> Output | None:
        """OUT-report.html. It is beside the folder, all of which `spacy package` would ship."""
        if self.command != "build":
            return None
        named = self.out.resolve() if self.out.name in ("", "..") else self.out
        path = named.with_name(f"{named.name}-report.html")
        return Output(path, "build", lambda path: _REPORT_MARK in File(path).head, self.overwrite)

    def require_free(self) -> None:
        """Raise an error if saving here would lose something. Call this before any long work."""
        self._changes_here()
        if self.report:
            self.report.require_free()

    def set_aside_other_language(self) -> None:
        """If our pipeline for another language is in the folder, rename it and its report."""
        lang = read_pipeline_meta(self.out).get("xpos", {}).get("lang", self.lang)
        if self._is_own_language(lang) or not read_mark(self.out):
            return
        names = (f"{self.out.name}-{lang}{f'-{n}' * (n > 1)}" for n in count(1))
        aside = next(path for path in map(self.out.with_name, names) if not path.exists())
        report, moved_report = self.report, replace(self, out=aside).report
        with explain_write_errors(aside):
            rename(self.out, aside)
            if report and moved_report and report.path.exists() and not moved_report.path.exists():
                rename(report.path, moved_report.path)
        announce(f"The earlier tagger for '{lang}' is now in {aside}")

    def carry_over(self, nlp: Language) -> tuple[list[str], list[str]]:
        """Give a new pipeline what the user has saved into earlier ones.

        Returns:
            A phrase for each thing that was carried over, and a warning of any that was not.
        """
        earlier = {self.out: self._changes_here()}
        if self.predecessor and self.predecessor.resolve() != self.out.resolve():
            changes = UserChanges(self.predecessor, read_mark(self.predecessor) or Mark())
            earlier = {self.predecessor: changes} | earlier
        kept = [x for each in filter(None, earlier.values()) for x in each.carry_to(nlp)]
        warnings = [
            f"The new pipeline lacks what was saved into {folder.resolve().name}: {each.obstacle}."
            for folder, each in earlier.items()
            if each and each.obstacle
        ]
        return list(dict.fromkeys(kept)), warnings

    def save(
        self,
        nlp: Language,
        built_exceptions: dict[str, list[str]],
        report: str | None = None,
        record: str | None = None,
    ) -> None:
        """Save a pipeline after `carry_over`, with any HTML report and any record of its job.

        `built_exceptions` are the token exceptions that it had before that.
        """
        with ExitStack() as drafts:  # neither output replaces the old one until both are written
            if report and self.report:
                self.report.require_free()
                drafts.enter_context(self.report.open()).write(report.encode(errors="replace"))
            draft = drafts.enter_context(new_folder(self.out))
            nlp.to_disk(draft)
            if record:
                (draft / JOB_RECORD).write_bytes(record.encode(errors="replace"))
            checksums = {name: learned_checksum(draft / name) for name in OUR_COMPONENTS}
            Mark(checksums, built_exceptions).write(draft)
            if self.out.is_dir():
                old_encoder = self.out / "xpos_tagger" / ENCODER_COPY
                dropped = [self.out / name for name in OUR_COMPONENTS if checksums[name] is None]
                # Such a folder goes with its model, unless the user has put files in it.
                models = [x / "model.npz" if len([*x.glob("*")]) > 1 else x for x in dropped]
                copy_users_files(self.out, draft, outdated={*encoder_files(old_encoder), *models})

    def _changes_here(self) -> UserChanges | None:
        """Return the user's changes to the pipeline that is in `out`, if it is ours to replace."""
        require_usable_output(self.out)
        recover_folder(self.out)
        if holds_nothing(self.out):
            return None
        if self.out.is_file() and not self.overwrite:
            raise file_error(
                self.out, None, "this is a file, and a pipeline is a folder. Name a new folder."
            )
        mark = read_mark(self.out)
        cause = self._stranger(read_pipeline_meta(self.out)) if mark else None
        if mark is None or cause:
            if self.overwrite:
                return None
            raise refusal(self.out, cause or "this exists and was not made by spacy_xpos")
        changes = UserChanges(self.out, mark)
        if changes.obstacle and not self.overwrite:
            raise file_error(
                self.out,
                None,
                f"a new build would lose {changes.obstacle}. To build without it, choose "
                "another folder, or add --overwrite.",
            )
        return changes

    def _stranger(self, meta: dict[str, Any]) -> str:
        """Return why a pipeline with our mark is no earlier output of this command, or ""."""
        if not meta:  # it is damaged
            return ""
        details = meta.get("xpos")
        if not details:
            return "another pipeline has been saved here since the build"
        lang = details.get("lang", self.lang)
        if not self._is_own_language(lang):
            return f"this is a tagger for '{lang}', and not for '{self.lang}'"
        command = {None: "map", "joint": "joint"}.get(details.get("method"), "build")
        return "" if command == self.command else f"this pipeline was made by `{command}`"

    def _is_own_language(self, lang: str) -> bool:
        """Return whether a code is ours, and names no other script or region."""
        return same_language(lang, self.lang) and CONFLICT not in variety_distance(lang, self.lang)
