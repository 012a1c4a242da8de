"""Opening a bitext, and settling which language its source is in.

A stated language is checked against the text if it is built in. An unstated one is recognized.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from ....errors import XposError
from ....formats.bitext import Bitext, read_bitext_pieces
from ....formats.bitext.labels import MissingLanguageError
from ....formats.bitext.language_check import swapped_error
from ....formats.jobs.manifest import BitextEntry, Manifest
from ....sources.table import ENGLISH, BuiltInSource, built_in_source, source_names, sources_for
from ....text.language_codes import same_language
from .mistaken_languages import mixture_warnings, refuse_target_as_source
from .recognition import Vocabulary, recognized

_UNDETERMINED = "und"  # BCP 47's code
_NEARLY_ALL = 0.8


def open_bitext(entry: BitextEntry, job: Manifest, size: int) -> tuple[str, Iterator[Bitext]]:
    """Return the code of the source's language, and the text in pieces of `size` pairs.

    Raises:
        XposError: The text cannot be read, or is plainly not in the language of its tagger.
    """

    def read(lang: str) -> tuple[Bitext, Iterator[Bitext]]:
        pieces = read_bitext_pieces(entry.files, lang, job.lang, size)
        return next(pieces), pieces

    lang, is_labelled = entry.source_lang or ENGLISH.lang, False
    try:
        first, rest = read(lang)
    except MissingLanguageError as error:
        if entry.source_lang or not (named := _source_among(error.labels, job.lang)):
            raise
        first, rest = read(lang := named.lang)
        if not Vocabulary(first.source.texts).is_mostly(named):  # "id" is seldom Indonesian
            raise
        is_labelled = True
    if len(entry.files) == 1 and not entry.source_lang:
        for other in sources_for(job.lang):
            if _filled(first) >= _NEARLY_ALL * len(first.source.texts):
                break
            with suppress(XposError):  # the file need not have this one
                piece, later = read(other.lang)
                is_fuller = _NEARLY_ALL * _filled(piece) > _filled(first)
                if is_fuller and Vocabulary(piece.source.texts).is_mostly(other):
                    lang, first, rest, is_labelled = other.lang, piece, later, True
    if not job.tagger_for(lang):  # one who names a tagger has looked at the source
        refuse_target_as_source(first, job.lang)
    if expected := built_in_source(lang):
        found = _source_of(first, expected, entry, job)
        if found and found != expected:  # a table's columns or an archive's files may differ now
            first, rest = read(lang := found.lang)
        elif not found and not entry.source_lang and first.has_source_tags:
            lang = _UNDETERMINED
        if found and found != ENGLISH and not (entry.source_lang or is_labelled):
            first.reading.warnings.append(
                f"{first.source.file}: no source language was stated, and this reads like "
                f"{found.name}, so it was taken for that."
            )
        first.reading.warnings += mixture_warnings(first.source, found) if found else []
    return lang, chain([first], rest)


def _filled(text: Bitext) -> int:
    return sum(map(bool, text.source.texts))


def _source_among(labels: list[str], target_lang: str) -> BuiltInSource | None:
    """Return the first built-in source that one of a file's headings or codes names."""
    return next((x for x in sources_for(target_lang) if any(map(x.is_named_by, labels))), None)


def _source_of(
    text: Bitext, expected: BuiltInSource, entry: BitextEntry, job: Manifest
) -> BuiltInSource | None:
    """Return the source's language, or None if it is another and needs no built-in tagger."""
    found = Vocabulary(text.source.texts).source(expected)
    if found != expected and entry.is_lang_assumed and job.tagger_for(expected.lang) != "builtin":
        raise text.source.file.error(
            None,
            "this does not read like English, which --source-tagger is for by default. Add "
            f"`--source-lang {found.lang if found else 'CODE'}`, with the source's code.",
        )
    if found and (found == expected or not entry.source_lang):
        return found
    if found:
        raise text.source.file.error(
            None,
            f"this reads like {found.name}, but its language is given as '{entry.source_lang}'. "
            f"Give `--source-lang {found.lang}`, or in a manifest `source_lang: {found.lang}`.",
        )
    if text.has_source_tags or job.tagger_for(expected.lang):
        return None
    other = recognized(text.target.texts, expected)
    if not other or same_language(other.lang, job.lang):
        raise _no_tagger_error(text, expected, job)
    if len(entry.files) == 1 and other != expected and not entry.source_lang:
        return other  # its column is the second
    raise swapped_error(text, other.lang)


def _no_tagger_error(text: Bitext, expected: BuiltInSource, job: Manifest) -> XposError:
    advice = "give this bitext `source_lang: CODE`, and add `taggers: {CODE: FILE}`"
    anyway = f"`taggers: {{{expected.lang}: builtin}}`"
    if job.name == Manifest.name:
        advice = "add `--source-lang CODE --source-tagger FILE` to this command"
        anyway = f"`--source-lang {expected.lang} --source-tagger builtin`"
    return text.source.file.error(
        None,
        f"this does not read like {source_names('or')}. For another language, {advice}. "
        "CODE is its code, such as de, and FILE is a CoNLL-U treebank of it from "
        "universaldependencies.org, or the name of an installed spaCy pipeline. If it is "
        f"{expected.name} after all, add {anyway}.",
    )
