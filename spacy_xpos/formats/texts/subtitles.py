"""Reading subtitles in SRT or WebVTT, through webvtt-py.

1
00:00:03,000 --> 00:00:05,500
<i>Mvua ilinyesha</i> usiku.
"""

import io
import re

from ..io.escapes import undo_escapes
from ..io.text import Text
from ..tagged.utterances import Utterance

_TIMES = re.compile(r"\s*[\d:]+[,.]\d+\s*-->\s*[\d:]+[,.]\d+")
_PLACING = re.compile(r"\{\\[^{}]*\}")  # as in {\an8}, which puts a line at the top of the screen


def subtitle_kind(text: Text) -> str:
    """Return the name of the format, or "" for a file that is not subtitles."""
    if text.start.startswith("WEBVTT"):
        return "WebVTT"
    return "SRT" if any(map(_TIMES.match, text.start.splitlines()[:3])) else ""


def read_subtitles(text: Text) -> list[Utterance]:
    """Return each cue that has text, with its times and any voice."""
    import webvtt
    from webvtt.errors import MalformedCaptionError, MalformedFileError

    lines = list(text.lines())
    starts = [(number, line) for number, line in lines if "-->" in line]
    content = io.StringIO("\n".join(line.strip() for _, line in lines).lstrip() + "\n")
    try:
        is_srt = subtitle_kind(text) == "SRT"
        cues = webvtt.from_buffer(content, format="srt" if is_srt else "vtt").captions
    except (MalformedCaptionError, MalformedFileError):
        cues = []
    if len(cues) < len(starts):  # the library passes over what it cannot read
        raise text.file.error(
            next((number for number, line in starts if not _TIMES.match(line)), None),
            f"only {len(cues):,} of the {len(starts):,} subtitles can be read. Give each a number, "
            "a line such as 00:00:03,000 --> 00:00:05,500, its text, and then a blank line.",
        )
    utterances = (
        Utterance(
            line,
            " ".join(undo_escapes(_PLACING.sub("", cue.text)).split()),
            speaker=cue.voice or "",
            times=(cue.start_time.in_milliseconds(), cue.end_time.in_milliseconds()),
        )
        for (line, _), cue in zip(starts, cues, strict=True)
    )
    return [each for each in utterances if each.text]
