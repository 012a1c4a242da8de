"""Going through the texts of a file or a folder, and carrying on past a bad one."""

import hashlib
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sized
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from spacy.language import Language

from ..errors import XposError
from ..formats.corpus import read_content
from ..formats.io.files import File
from ..formats.tagged.utterances import TaggedSentence, Utterance, plain
from ..formats.texts.folders import texts_in, unread_documents
from ..formats.writing.replacing import was_written_by
from ..runtime.progress import track
from .tagging_text import tag_utterances

_SHOWN_KINDS = 30


@dataclass
class CorpusSummary:
    """What `tag` or `count` has done. Print it to see what the command line shows.

    Attributes:
        out: The file or the folder that was written, or None for standard output.
        files: How many files were tagged.
        sentences: How many sentences they have.
        words: How many words, with punctuation.
        formats: How many files were read in each way, such as "ELAN, tier orth@A".
        other_files: How many files of a folder are not texts.
        warnings: Complete messages.
        failures: The error of each file that could not be tagged, by its name in the folder.
    """

    out: Path | None
    files: int = 0
    sentences: int = 0
    words: int = 0
    formats: Counter[str] = field(default_factory=Counter)
    other_files: int = 0
    warnings: list[str] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        lines = [f"Warning: {warning}" for warning in self.warnings]
        lines.append(
            f"Tagged {self.words:,} words in {self.sentences:,} sentences of {self.files:,} "
            f"file(s)" + (f", and wrote {self.out}" if self.out and self.files else "")
        )
        lines += [f"  {n:5,}  {kind}" for kind, n in self.formats.most_common(_SHOWN_KINDS)]
        if len(self.formats) > _SHOWN_KINDS:
            rest = sum(n for _, n in self.formats.most_common()[_SHOWN_KINDS:])
            lines.append(f"  {rest:5,}  in other formats or tiers")
        if self.other_files:
            lines.append(f"  {self.other_files:5,}  other file(s), which are not texts")
        return "\n".join(lines)


class NamedTexts:
    """The texts that a user has named, with the pipeline that tags them.

    Attributes:
        whole: The file or the folder.
        files: Its texts, by their paths in it without any ending for packing.
        summary: It is filled in as they are tagged.
    """

    def __init__(
        self,
        nlp: Language,
        whole: File,
        out: Path | None,
        *,
        paragraphs: bool,
        shows_progress: bool = True,
    ) -> None:
        self.nlp, self.summary = nlp, CorpusSummary(out)
        self.whole = whole = replace(
            whole, lang=nlp.meta.get("xpos", {}).get("lang") or str(nlp.lang)
        )
        self._paragraphs, self._shows_progress = paragraphs, shows_progress
        parts = [whole]
        if whole.is_collection:
            parts = [x for x in texts_in(whole) if not was_written_by("count", x.path)]
            if out and whole.path.resolve() in out.resolve().parents:  # it may have earlier output
                parts = [x for x in parts if not x.path.resolve().is_relative_to(out.resolve())]
            self.summary.other_files = len(whole.parts) - len(texts_in(whole))
            self.summary.warnings += unread_documents(whole)
        self.files: dict[PurePosixPath, File] = {}
        for part in parts:
            path = PurePosixPath(part.name_within(whole))
            unpacked = path.with_suffix("") if len(part.name.name) < len(path.name) else path
            self.files[path if unpacked in self.files else unpacked] = part
        # Windows takes no notice of case.
        self._stems = Counter(str(path.with_suffix("")).casefold() for path in self.files)

    def label(self, path: PurePosixPath) -> str:
        """Return a text's name. It keeps its ending only if another has the same name without."""
        stem = str(path.with_suffix(""))
        return stem if self._stems[stem.casefold()] == 1 else str(path)

    def for_each(self, work: Callable[[PurePosixPath, File], None]) -> None:
        """Do some work on each text. An error in one of many is recorded, and the others go on."""
        summary, items = self.summary, self.files.items()
        for path, file in track(items, "Tagging") if self.whole.is_collection else items:
            before = summary.sentences, summary.words, summary.formats.copy()
            warned = len(summary.warnings)
            try:
                work(path, replace(file))  # a copy, so that what is read of it is not kept
            except XposError as error:
                if not self.whole.is_collection:
                    raise
                summary.failures[str(path)] = str(error)
                summary.sentences, summary.words, summary.formats = before
            else:
                summary.files += 1
                if summary.words == before[1] and len(summary.warnings) == warned:
                    summary.warnings.append(f"{file} has no text to tag.")

    def read(self, file: File) -> Iterable[Utterance]:
        """Return a text's utterances, and note how it was read."""
        content = read_content(file, paragraphs=self._paragraphs)
        self.summary.formats[content.kind] += 1
        self.summary.warnings += content.warnings
        return content.utterances

    def check(self, file: File) -> None:
        """Raise any error that a text would give halfway, before a part of it is used."""
        if self.whole.is_collection and isinstance(
            stream := read_content(file).utterances, Iterator
        ):
            deque(stream, maxlen=0)

    def drop_tagged_originals(self) -> None:
        """Leave out each text whose tagged copy is in the folder too. That may be corrected."""
        copies = {name for name, file in self.files.items() if was_written_by("tag", file.path)}
        if not 0 < len(copies) < len(self.files):
            return
        checksums = {name: _checksum(replace(file)) for name, file in self.files.items()}
        copy_of = {checksums[name]: name for name in sorted(copies) if checksums[name]}
        originals = [x for x in self.files if x not in copies and checksums[x] in copy_of]
        for name in originals:
            del self.files[name]
        if originals:
            self.summary.warnings.append(
                f"{len(originals):,} text(s) are counted in their tagged copies alone, as "
                f"{originals[0]} is in {copy_of[checksums[originals[0]]]}."
            )

    def tag(
        self, utterances: Iterable[Utterance], *, with_probabilities: bool
    ) -> Iterator[TaggedSentence]:
        if self._shows_progress and not self.whole.is_collection:
            total = len(utterances) if isinstance(utterances, Sized) else None
            utterances = track(utterances, "Tagging", total)
        for sentence in tag_utterances(self.nlp, utterances, with_probabilities=with_probabilities):
            self.summary.sentences += 1
            self.summary.words += sum(len(token.words) for token in sentence.tokens)
            yield sentence

    def finish(self) -> CorpusSummary:
        """Return the summary, or raise an error with it if any text has failed."""
        if failures := self.summary.failures:
            listed = "".join(f"\n- {error}" for error in failures.values())
            raise XposError(
                f"{len(failures):,} of {len(self.files):,} files could not be tagged.{listed}\n"
                f"{self.summary}"
            )
        return self.summary


def _checksum(file: File) -> bytes:
    """Return one that does not depend on a text's format, or none if it cannot be read."""
    digest = hashlib.sha256()
    try:
        for utterance in read_content(file).utterances:
            digest.update("".join(plain(utterance.text).split()).encode(errors="replace"))
    except XposError:
        return b""
    return digest.digest()
