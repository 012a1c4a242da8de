"""Writing CoNLL-U."""

from collections.abc import Iterable

from spacy.tokens import Doc, Token

from .files import File
from .tagged import conll_words


def format_sentence(number: int, doc: Doc) -> str:
    lines = [f"# sent_id = {number}", f"# text = {' '.join(doc.text.split())}"]
    words = [token for token in doc if not token.is_space]
    for position, token in enumerate(words, 1):
        joined = not token.whitespace_ and token.i + 1 < len(doc) and not token.nbor().is_space
        misc = "SpaceAfter=No" if joined else "_"
        lines.append("\t".join([str(position), token.text, "_", *_tags(token), *"____", misc]))
    return "\n".join(lines) + "\n\n"


def retag_sentence(file: File, block: list[tuple[int, str]], tokens: Iterable[Token]) -> str:
    """The sentence with new UPOS and XPOS, and all else as it was."""
    lines = dict(block)
    for (number, fields), token in zip(conll_words(file, block), tokens, strict=True):
        lines[number] = "\t".join([*fields[:3], *_tags(token), *fields[5:]])
    return "\n".join(lines.values()) + "\n\n"


def _tags(token: Token) -> tuple[str, str]:
    return token.pos_ or "_", token.tag_ or "_"
