"""Choosing among the writing systems of a FieldWorks export, in LIFT or as interlinear text.

Each string there is marked with a code: "seh" for Sena's spelling, "seh-fonipa" for its sounds,
"en" for English. A language that had no code when the project began has one like "qaa-x-sena".
"""

import re
from collections.abc import Collection, Mapping

from ...text.language_codes import same_language, variety_distance
from .text_sample import TextSample

_SOUND_FILES = re.compile(r"audio|zxxx", re.IGNORECASE)
_TRANSCRIPTION = re.compile(r"fonipa|\bipa\b|etic\b|emic\b", re.IGNORECASE)


def choose_writing_system(
    forms: Mapping[str, Collection[str]],
    gloss_systems: Collection[str],
    lang: str,
    sample: TextSample,
) -> str:
    """Return the code of the system in which the text is spelled, or "" if there is none.

    Args:
        forms: The words in each system.
        gloss_systems: Those in which the file explains its words.
        lang: The language of the text.
        sample: Some of the text. It overrules the codes.
    """

    def base(code: str) -> str:
        return re.split("-x-", code)[0]  # what follows is private, and need not be well-formed

    written = [code for code in forms if not _SOUND_FILES.search(code)]
    candidates = (
        [code for code in written if same_language(base(code), lang)]
        or [code for code in written if code not in gloss_systems]
        or written
    )
    candidates.sort(
        key=lambda code: (
            bool(_TRANSCRIPTION.search(code)) and code.lower() != lang.lower(),
            variety_distance(base(code), lang),
            -len(forms[code]),
        )
    )
    return sample.best_match({code: forms[code] for code in candidates})[0] if candidates else ""
