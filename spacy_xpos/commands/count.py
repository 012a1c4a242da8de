"""The `count` command: a frequency list of a corpus, or a page on which to search it."""

from pathlib import Path, PurePosixPath

from spacy.language import Language

from ..errors import file_error
from ..formats.io.files import File
from ..formats.storage.pipelines import load_pipeline
from ..formats.writing.output import require_usable_output
from ..formats.writing.replacing import Output
from ..formats.writing.spreadsheets import CsvStream, WorkbookStream
from ..pipelines.corpora import CorpusSummary, NamedTexts
from ..reporting.frequencies.lemma_counts import COLUMNS, LemmaCounts
from ..reporting.frequencies.page import Concordance

_TABLES: dict[str, type[CsvStream | WorkbookStream]] = {".csv": CsvStream, ".xlsx": WorkbookStream}


def count(
    pipeline: str | Path | Language,
    text: str | Path,
    out: str | Path,
    *,
    tier: str | None = None,
    encoding: str | None = None,
    paragraphs: bool = False,
    overwrite: bool = False,
) -> CorpusSummary:
    """Tag a file or a folder of texts, and write a frequency list by lemma and class.

    Each row has the lemma's forms, its gloss, the number of texts that have it, and an example.

    Args:
        pipeline: A pipeline's folder, its installed name, or the loaded pipeline.
        text: Anything that `tag` reads.
        out: The file to write, whose name ends in .csv, .xlsx or .html. The last is a page that
            works offline, on which a person can search the texts. It holds all of them.
        tier: The name of the transcription, as for `tag`.
        encoding: The input's encoding, such as "cp1252", if it is not Unicode.
        paragraphs: Read running text, in which the pipeline finds the sentences.
        overwrite: Replace `out` even if this function did not write it, or it was edited since.

    Returns:
        A summary, as from `tag`.

    Raises:
        XposError: As for `tag`. If some files of a folder fail, the list of the others is written.

    Example:
        >>> import spacy_xpos
        >>> from pathlib import Path
        >>> spacy_xpos.count("tagger", "assets/sample/id.txt", "words.csv").files
        1
        >>> Path("words.csv").read_text("utf-8-sig").splitlines()[0]
        'lemma,class,count,per_million,texts,forms,gloss,example,translation,source'
    """
    whole, path = File(Path(text), encoding, tier=tier or ""), Path(out)
    whole.require()
    suffix = path.suffix.lower()
    if suffix not in (*_TABLES, ".html", ".htm"):
        raise file_error(
            path, None, "end this name in .csv or .xlsx for a list, or in .html for a page."
        )
    require_usable_output(path, whole.path, is_workbook=True)
    output = Output(path, "count", overwrite=overwrite, is_for_editing=True)
    output.require_free()
    texts = NamedTexts(load_pipeline(pipeline), whole, path, paragraphs=paragraphs)
    texts.drop_tagged_originals()
    counts = LemmaCounts()
    page = None if suffix in _TABLES else Concordance()

    def add(name: PurePosixPath, file: File) -> None:
        texts.check(file)
        for sentence in texts.tag(texts.read(file), with_probabilities=page is not None):
            title = sentence.utterance.title
            source = texts.label(name) + f": {title}" * bool(title)
            entries = counts.add(str(name), source, sentence)
            if page:
                page.add(source, sentence, entries)

    texts.for_each(add)
    if texts.summary.files:
        with output.open(is_workbook=suffix == ".xlsx") as stream:
            if page:
                stream.write(
                    page.html(counts, texts.whole.lang, whole.path.resolve().name).encode()
                )
            else:
                table = _TABLES[suffix](stream, "Lemmas", COLUMNS)
                table.add(counts.rows())
                table.finish()
    return texts.finish()
