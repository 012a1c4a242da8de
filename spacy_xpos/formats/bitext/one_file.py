"""Reading a file that holds both languages, or a folder of such files."""

from dataclasses import replace

from ...errors import XposError
from ..io.files import File
from ..io.json_lines import is_json_lines
from ..io.markup import refuse_markup
from ..io.tables import read_table, read_tables
from ..io.text import Text
from ..io.workbooks import is_workbook
from ..io.xml import root_name
from ..texts import read_utterances
from ..texts.folders import texts_in, unread_documents
from ..texts.spreadsheets import is_table
from .columns import read_columns
from .json_pairs import read_json_pairs
from .labels import MissingLanguageError
from .localization import is_po, read_po, read_xliff
from .multilingual import pair_utterances
from .pairs import Bitext
from .tmx import read_tmx


def read_one_file(file: File, source_lang: str, lang: str) -> Bitext:
    """Read a file that holds both languages. One of no other known format is read as a table."""
    file = file if file.lang == lang else replace(file, lang=lang)
    if file.is_collection:
        return _read_folder(file, source_lang, lang)
    if bitext := _read_by_sign(file, source_lang, lang):
        return bitext
    if is_workbook(file):
        return _read_workbook(file, source_lang, lang)
    refuse_markup(
        Text(file),
        "Give TMX, XLIFF, ELAN, interlinear text, JSON Lines or a table. A Bible goes under "
        "`source` or `target`, not `file`.",
    )
    return read_columns(read_table(file), source_lang, lang)


def has_two_languages(file: File) -> bool:
    """Return whether a file is in a format that may hold a text and its translation."""
    if file.is_collection or is_table(file) or read_utterances(file):
        return True
    return is_json_lines(text := Text(file)) or is_po(text) or root_name(text) in ("tmx", "xliff")


def read_translation_memory(text: Text, source_lang: str, lang: str) -> Bitext | None:
    """Read a file in one of the formats that are only for translations, or else return None."""
    if is_json_lines(text):
        return read_json_pairs(text, source_lang, lang)
    if is_po(text):
        return read_po(text, source_lang, lang)
    read = {"tmx": read_tmx, "xliff": read_xliff}.get(root_name(text) or "")
    return read(text, source_lang, lang) if read else None


def _read_by_sign(file: File, source_lang: str, lang: str) -> Bitext | None:
    if found := read_utterances(file):
        return pair_utterances(file, *found, source_lang, lang)
    return None if is_workbook(file) else read_translation_memory(Text(file), source_lang, lang)


def _read_workbook(file: File, source_lang: str, lang: str) -> Bitext:
    """Read all the sheets that have pairs. Others, such as one of notes, get a warning."""
    tables = {x: t for x, t in read_tables(file).items() if any(len(row) > 1 for _, row in t.rows)}
    if len(tables) < 2:
        return read_columns(
            next(iter(tables.values()), None) or read_table(file), source_lang, lang
        )
    found: dict[str, Bitext | XposError] = {}
    for title, table in tables.items():
        try:
            found[f"the sheet '{title}'"] = read_columns(table, source_lang, lang)
        except XposError as error:
            found[f"the sheet '{title}'"] = error
    # Beside sheets whose headings name the languages, two columns alone are more likely notes.
    has_headings = [x for x, y in found.items() if isinstance(y, Bitext) and y.has_headings]
    for name, each in found.items():
        if has_headings and isinstance(each, Bitext) and not each.has_headings:
            found[name] = file.error(None, "no heading names a language.")
    return _joined(file, found)


def _read_folder(folder: File, source_lang: str, lang: str) -> Bitext:
    """Read the files that have a translation. A corpus has some that lack one yet."""
    found: dict[str, Bitext | XposError] = {}
    for file in texts_in(folder):
        try:
            bitext = _read_by_sign(file, source_lang, lang)
            if not bitext and is_table(file):
                bitext = read_one_file(file, source_lang, lang)
        except MissingLanguageError as error:
            found[file.name_within(folder)] = error
        else:
            found[file.name_within(folder)] = bitext or file.error(
                None,
                "this has only one language. Give it and its translation as `source` and `target`.",
            )
    whole = _joined(folder, found)
    whole.reading.warnings += unread_documents(folder)
    return whole


def _joined(whole: File, found: dict[str, Bitext | XposError]) -> Bitext:
    """Return the parts that were read as one bitext, or else raise the error of one."""
    errors = {name: each for name, each in found.items() if isinstance(each, XposError)}
    parts = {name: each for name, each in found.items() if isinstance(each, Bitext)}
    if not parts:
        raise max(errors.values(), key=lambda error: len(getattr(error, "labels", ())))
    joined = Bitext.empty(whole, "; ".join(dict.fromkeys(x.reading.kind for x in parts.values())))
    reading, before = joined.reading, 0
    joined.source.parts = joined.target.parts = reading.parts
    for name, part in parts.items():
        reading.parts[name] = before
        for line, source, target in zip(
            part.target.lines, part.source.texts, part.target.texts, strict=True
        ):
            joined.add(before + line, source, target)
        for reason, count in part.reading.skipped.items():
            reading.skip(reason, before + part.reading.first_line(reason), count)
        reading.warnings += part.reading.warnings
        before += max([1, *part.target.lines, *part.reading.first_skipped.values()])
    if errors:
        name, error = next(iter(errors.items()))
        reading.warnings.append(
            f"{whole}: {len(errors):,} of its {len(found):,} parts gave no pairs, such as {name}. "
            f"{error}"
        )
    return joined
