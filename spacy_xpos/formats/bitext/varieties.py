"""Choosing among the scripts and regions in which a file has a language: sr-Latn or sr-Cyrl.

Two scripts are never mixed. Regions are, unless one was asked for: English from Britain and from
the United States make one source.
"""

from collections import Counter

from ...text.language_codes import CONFLICT, same_language, variety_distance, variety_of
from ..io.files import File
from ..io.reading import Reading
from .labels import MissingLanguageError


def choose_varieties(
    file: File, counts: Counter[str], lang: str, manifest_key: str, reading: Reading
) -> list[str]:
    """Return the codes to read as `lang`, with the best first. `reading` gets any warning.

    Args:
        file: The file, for messages.
        counts: How many texts it has under each code, in any language.
        lang: The code that was asked for.
        manifest_key: Where the user can change that.
        reading: The file's record.

    Raises:
        XposError: If the file does not have the language, or has it only in another script.
    """
    codes = [code for code, _ in counts.most_common() if same_language(code, lang)]
    codes = [code for code in codes if variety_distance(code, lang)[0] != CONFLICT]
    if not codes:
        problem = (
            f"this has no text in '{lang}'; its languages are {', '.join(counts) or 'none'}. "
            f"Set `{manifest_key}` to one of them."
        )
        raise MissingLanguageError(file.error(None, problem), list(counts))
    codes.sort(key=lambda code: variety_distance(code, lang))  # ties stay in order of frequency
    script = variety_of(codes[0]).script
    scripts = {variety_of(code).script for code in codes}
    if len(scripts - {""}) > 1 or (script and len(scripts) > 1):
        if not variety_of(lang).script:
            reading.warnings.append(
                f"{file} has '{lang}' as {', '.join(codes)}, and {codes[0]} was read. "
                f"For another script, set `{manifest_key}` to its code."
            )
        codes = [code for code in codes if variety_of(code).script == script]
    suited = [code for code in codes if variety_distance(code, lang)[1] != CONFLICT]
    if not suited:
        reading.warnings.append(
            f"{file} has no text in '{lang}', so {', '.join(codes)} was read in its place."
        )
    return suited or codes
