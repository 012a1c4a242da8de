"""Writing tagged sentences as CoNLL-U. `tagged` shows the format, and reads it."""

from collections.abc import Iterable

from spacy.tokens import Doc, Token

from .files import File
from .tagged import UPOS, XPOS, conll_words

_EMPTY = "_"  # a field without a value


def format_sentence(number: int, doc: Doc) -> str:
    """Return a Doc as one CoNLL-U sentence with the ID `number`, ending in a blank line.

    Whitespace tokens are left out.
    """
    lines = [f"# sent_id = {number}", f"# text = {' '.join(doc.text.split())}"]
    words = [token for token in doc if not token.is_space]
    for position, token in enumerate(words, 1):
        fields = [
            str(position),
            token.text,
            _EMPTY,  # LEMMA
            token.pos_ or _EMPTY,
            token.tag_ or _EMPTY,
            *[_EMPTY] * 4,  # FEATS, HEAD, DEPREL and DEPS
            "SpaceAfter=No" if _touches_next_word(token) else _EMPTY,
        ]
        lines.append("\t".join(fields))
    return "\n".join(lines) + "\n\n"


def retag_sentence(file: File, block: list[tuple[int, str]], tokens: Iterable[Token]) -> str:
    """Return a CoNLL-U sentence with new UPOS and XPOS tags, and everything else unchanged.

    Args:
        file: The file that the sentence came from, which errors name.
        block: The sentence's numbered lines, from `tagged.blocks`.
        tokens: A tagged token for each of its syntactic words.
    """
    lines = dict(block)
    for (number, fields), token in zip(conll_words(file, block), tokens, strict=True):
        fields[UPOS] = token.pos_ or _EMPTY
        fields[XPOS] = token.tag_ or _EMPTY
        lines[number] = "\t".join(fields)
    return "\n".join(lines.values()) + "\n\n"


def _touches_next_word(token: Token) -> bool:
    return not token.whitespace_ and token.i + 1 < len(token.doc) and not token.nbor().is_space
