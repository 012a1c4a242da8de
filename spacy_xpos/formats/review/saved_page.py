"""Reading the one file that a speaker sends back: a copy of their page, with their work in it.

The page holds two pieces of JSON. `data` has the questions, and `work` has the answers, by each
question's number. reporting/review/page_work.js describes the second. Version 1 of both states no
version, and has neither the spaces of a sentence nor a list of `saves`.
"""

import json
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...text.annotations import Form
from ...text.tags import UD_TAGS
from ..io.files import File
from ..io.text import Text, tidy
from .checked import UNSURE, CheckedSentence, checked_sentences

VERSION = 2

_SCRIPT = '<script type="application/json" id="{}">'


class Answer(NamedTuple):
    """What a speaker says of a word."""

    word: str
    tags: tuple[str, ...]  # none if they are unsure


@dataclass(frozen=True)
class SavedPage:
    """The work in a copy of a page.

    Attributes:
        file: The copy.
        lang: The code of its language.
        saves: An id for each copy that this one has grown from, and lastly its own.
        words: The answers, each with the time at which it was given.
        lemmas: The corrected lemmas, in the same way.
        sentences: The accepted sentences, in the same way.
        unaccepted: How many more sentences were corrected, but never accepted.
        earlier_gold: The gold of earlier rounds, which the page was written with.
    """

    file: File
    lang: str
    saves: list[str]
    words: list[tuple[Answer, int]]
    lemmas: list[tuple[Form, int]]
    sentences: list[tuple[CheckedSentence, int]]
    unaccepted: int
    earlier_gold: list[CheckedSentence]

    def has_grown_from(self, other: "SavedPage") -> bool:
        """Return whether this is a later copy of the same work."""
        return bool(other.saves) and other.saves[-1] in self.saves[:-1]


def is_saved_page(file: File) -> bool:
    """Return whether a file is a review page, with or without anyone's work."""
    is_one_file = file.path.is_file() and len(file.parts) == 1
    # Without its zero bytes, ASCII in UTF-16 is the same as in UTF-8.
    return is_one_file and _SCRIPT.format("data").encode() in file.head.replace(b"\0", b"")


def read_saved_page(file: File) -> SavedPage:
    """Read a page for which `is_saved_page` is true. The result is cached on `file`.

    Raises:
        XposError: The page is damaged, is from a newer release, or holds no work.
    """
    if "saved page" not in file.cache:
        file.cache["saved page"] = _read(file)
    page: SavedPage = file.cache["saved page"]
    return page


def name_of_copy(file: File) -> str:
    """Return the name under which a page that we have just written saves a speaker's work."""
    return str(_json_in("".join(Text(file).chunks()), "data")["files"]["page"])


def _read(file: File) -> SavedPage:
    html = "".join(Text(file).chunks())
    try:
        data, work = (_json_in(html, name) for name in ("data", "work"))
        page = _page_of(file, data, work) if data.get("version", 1) <= VERSION else None
        copy_name = page and data["files"]["page"]
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise file.error(
            None, "this review page is damaged or cut short. Ask for it to be saved and sent again."
        ) from None
    if not page:
        raise file.error(None, "this page is from a newer spacy_xpos. Upgrade it.")
    if not (page.words or page.lemmas or page.sentences):
        raise file.error(
            None,
            "this page holds no accepted answers. They stay in the speaker's browser until the "
            f"speaker goes to Save. Ask for the file that it then gives, {copy_name}.",
        )
    return page


def _json_in(html: str, name: str) -> Any:
    return json.loads(re.findall(f"{_SCRIPT.format(name)}(.*?)</script>", html, re.DOTALL)[0])


def _page_of(file: File, data: dict[str, Any], work: dict[str, Any]) -> SavedPage:
    def items(kind: str) -> list[tuple[dict[str, Any], dict[str, Any]]]:
        answers = {int(number): item for number, item in work.get(kind, {}).items()}
        return [(data[kind][number], answers[number]) for number in sorted(answers)]

    words = [
        (
            Answer(str(asked["word"]), tuple(x for x in _tags(item) if x != UNSURE)),
            int(item["time"]),
        )
        for asked, item in items("words")
        if item["done"]
    ]
    sentences = [(_sentence(asked, item), asked, item) for asked, item in items("sentences")]
    return SavedPage(
        file=file,
        lang=str(data["lang"]),
        saves=list(map(str, work.get("saves", ()))),
        words=words,
        lemmas=[
            (Form(str(asked["word"]), lemma=lemma), int(item["time"]))
            for asked, item in items("words")
            if (lemma := tidy(str(item.get("lemma") or "")))
        ],
        sentences=[(each, int(item["time"])) for each, _, item in sentences if item["done"]],
        unaccepted=sum(
            not item["done"] and (list(each.words), item["tags"]) != (asked["words"], asked["tags"])
            for each, asked, item in sentences
        ),
        earlier_gold=list(checked_sentences(data["earlier_gold"].split("\n"), is_gold=True)),
    )


def _tags(item: dict[str, Any]) -> tuple[str, ...]:
    if not set(item["tags"]) <= {*UD_TAGS, UNSURE}:
        raise ValueError("a tag is unknown")
    return tuple(item["tags"])


def _sentence(asked: dict[str, Any], item: dict[str, Any]) -> CheckedSentence:
    spaced = zip(asked["words"], asked.get("spaces", ()), strict=False)
    pieces = tuple(word + " " * has_space for word, has_space in spaced)
    words = tuple(piece.strip(" ") for piece in item.get("pieces") or asked["words"])
    if len(words) != len(item["tags"]) or not all(words):
        raise ValueError("the tags do not fit the words")
    return CheckedSentence(words, _tags(item), bool(asked["is_gold"]), pieces)
