"""`xpos_mapper`: rewrites `token.pos_` from `token.tag_`, behind any tagger."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.scorer import Scorer
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.training import Example

from ..errors import XposError, suggest
from ..tags import SPACE_TAG, TO_UD, UD_TAGS
from .stored import StoredPipe

if TYPE_CHECKING:
    from ..formats.store import Format

_BUILT_IN = TO_UD | {SPACE_TAG: "SPACE", "SPACE": "SPACE"}


@Language.factory(
    "xpos_mapper",
    requires=["token.tag"],
    assigns=["token.pos"],
    default_config={"table": None, "fallback": "X"},
    default_score_weights={"pos_acc": 1.0},
)
def make_mapper(nlp: Language, name: str, table: dict[str, str] | None, fallback: str) -> "Mapper":
    return Mapper(name, table=table, fallback=fallback)


class Mapper(StoredPipe):
    """Universal tags of either set need no entry in the table."""

    file_name = "table.npz"

    def __init__(
        self, name: str, *, table: Mapping[str, str] | None = None, fallback: str = "X"
    ) -> None:
        self.name = name
        self._fallback = POS_IDS[self._universal("fallback", fallback)] if fallback else None
        self._warned: set[int] = set()
        self.state = table or {}

    def state_format(self) -> "Format[Any]":
        from ..formats.store import Format

        return Format("tag table", 1, dict, dict, "Copy, install or build the pipeline again.")

    @property
    def state(self) -> dict[str, str]:
        return self._table

    @state.setter
    def state(self, table: Mapping[str, str]) -> None:
        self._table = {tag: self._universal(f"'{tag}'", pos) for tag, pos in table.items()}
        whole = _BUILT_IN | self._table
        self._pos_of = {get_string_id(tag): int(POS_IDS[pos]) for tag, pos in whole.items()}

    def __call__(self, doc: Doc) -> Doc:
        pos_of = self._pos_of
        for token in doc:
            if pos := pos_of.get(token.tag):
                token.pos = pos
            elif token.tag:
                self._warn_once(token.tag, token.tag_)
                token.pos = self._fallback or token.pos
        return doc

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        path: Path | None = None,
    ) -> None:
        """Read the table from a .map file. With no table, count one from the examples."""
        if path is not None:
            from ..formats.files import File
            from ..formats.tag_maps import read_tag_map

            rows = read_tag_map(File(Path(path))).items()
            self.state = {tag: self._universal(f"{path}, line {n}", pos) for tag, (n, pos) in rows}
        elif not self.state:
            tokens = (token for example in get_examples() for token in example.reference)
            counts = Counter((t.tag_, t.pos_) for t in tokens if t.tag_ and t.pos_ in _BUILT_IN)
            self.state = dict(pair for pair, _ in reversed(counts.most_common()))

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        return Scorer.score_token_attr(examples, "pos")

    def _universal(self, place: str, pos: str) -> str:
        if pos not in _BUILT_IN:
            raise XposError(
                f"{self.name}, {place}: '{pos}' is not a universal tag. {suggest(pos, UD_TAGS)}"
            )
        return _BUILT_IN[pos]

    def _warn_once(self, tag: int, name: str) -> None:
        if tag not in self._warned:
            self._warned.add(tag)
            warnings.warn(
                f"{self.name} has no entry for the tag '{name}', and uses its fallback. "
                "Add the tag to its table.",
                stacklevel=3,
            )
