"""Reading a linguist's texts as `Utterance`s, without their markup. Start with `read_utterances`.

A new format gets a module here, a branch in `read_utterances`, and its ending in `folders`. Every
command that reads text then takes it, and if it has translations, it is a bitext too.
"""

from ..io.files import File
from ..io.text import Text
from ..tagged.conll_rows import is_conll
from ..tagged.elan.tiers import is_elan
from ..tagged.elan.transcripts import describe, in_order, read_transcripts
from ..tagged.flextext import KIND as FLEXTEXT
from ..tagged.flextext import is_flextext, read_utterances_of_phrases
from ..tagged.utterances import Utterance
from .subtitles import read_subtitles, subtitle_kind
from .toolbox import is_toolbox_text, read_toolbox_utterances
from .word_documents import is_word_document, read_paragraphs

__all__ = [
    "read_utterances",
    "folders",  # which files of a folder are texts
    "spreadsheets",  # a table's column of sentences
    "subtitles",  # SRT and WebVTT
    "toolbox",  # Toolbox's interlinear texts
    "word_documents",  # Word's .docx
]

_NAMES_BY_SUFFIX = {
    ".eaf": "ELAN", ".flextext": "FLExText", ".docx": "Word", ".srt": "SRT", ".vtt": "WebVTT",
}  # fmt: skip


def read_utterances(file: File) -> tuple[str, list[Utterance]] | None:
    """Return a file's format and its content, or None if it is in none of these formats.

    Tables have no sure sign, so they are left to the caller, as are scripture and plain text.
    """
    if is_word_document(file):
        return "Word", read_paragraphs(file)
    if not file.may_be_text:
        return None
    text = Text(file)
    if is_elan(text):
        transcripts = read_transcripts(text)
        return text.describe(describe(transcripts)), in_order(transcripts)
    if is_flextext(text):
        return text.describe(FLEXTEXT), read_utterances_of_phrases(text)
    if kind := subtitle_kind(text):
        return text.describe(kind), read_subtitles(text)
    if is_toolbox_text(text):
        return text.describe("Toolbox text"), read_toolbox_utterances(text)
    # Such a file may have been spoilt, and what is left of its markup is no text.
    if (name := _NAMES_BY_SUFFIX.get(file.name.suffix)) and not is_conll(text):
        raise file.error(None, f"this is empty, or is not {name} as its name says. Save it again.")
    return None
