"""`xpos_mapper`: rewrites `token.pos_` from `token.tag_`, behind any tagger."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.scorer import Scorer
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.training import Example

from ..errors import XposError, suggest
from ..text.tags import SPACE_TAG, TO_UD, UD_TAGS
from .stored import StoredPipe

if TYPE_CHECKING:
    from ..formats.store import Format

_BUILT_IN = TO_UD | {SPACE_TAG: "SPACE", "SPACE": "SPACE"}
# A bare `nlp.initialize()` passes one made-up sentence.
_FEWEST_WORDS = 20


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
        lang: str | None = None,
        tags: int = 17,
        pins: Path | None = None,
        pipeline: str | None = None,
        dictionaries: list[Path] | None = None,
        word_order: dict[str, str] | None = None,
        wals: Path | None = None,
        source: str | None = None,
    ) -> None:
        """Read the table from the .map file at `path`. With no table, make one from the examples.

        A tag that they give a `pos_` takes its commonest one. The others are learned as by
        `spacy_xpos.learn_map`, whose settings these are.
        """
        if path is not None:
            from ..formats.files import File
            from ..formats.tag_maps import read_tag_map

            rows = read_tag_map(File(Path(path))).items()
            self.state = {tag: self._universal(f"{path}, line {n}", pos) for tag, (n, pos) in rows}
        elif not self.state:
            docs = self._tagged([example.reference for example in get_examples()], nlp)
            counts = Counter((t.tag_, t.pos_) for doc in docs for t in doc if t.tag_)
            table = dict(pair for pair, _ in reversed(counts.most_common()) if pair[1] in _BUILT_IN)
            if (pins and counts) or {tag for tag, _ in counts} - {"_", *table, *_BUILT_IN}:
                from .map_hints import Hints, map_docs

                lang = lang or (nlp.meta["lang"] if nlp else "und")
                hints = Hints(pins, pipeline, dictionaries or (), word_order or {}, wals, source)
                table |= map_docs(docs, lang, tags, hints, table, self.name)
            self.state = table

    def _tagged(self, docs: list[Doc], nlp: Language | None) -> list[Doc]:
        """Text without tags gets them from the trained tagger in front of this component."""
        if (
            nlp is None
            or sum(map(len, docs)) < _FEWEST_WORDS
            or any(d.has_annotation("TAG") for d in docs)
        ):
            return docs
        earlier = list(takewhile(lambda item: item[1] is not self, nlp.components))
        if not any(
            "token.tag" in nlp.get_pipe_meta(name).assigns and getattr(pipe, "labels", True)
            for name, pipe in earlier
        ):
            return docs
        docs = [doc.copy() for doc in docs]
        for _, pipe in earlier:
            docs = list(pipe.pipe(docs) if hasattr(pipe, "pipe") else map(pipe, docs))
        return docs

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
