"""The file format of `xpos_mapper`: its table, and its own tagger if it has one.

Version 1 is the table alone, and so is version 2 without a tagger. With one, it is a list of both.
"""

from typing import Any

from ..formats.store import Format
from ..models.chain import Chain
from ..models.storage import TAGGER

_Stored = tuple[dict[str, str], Chain | None]


def _pack(stored: _Stored) -> Any:
    table, model = stored
    return [table, TAGGER.pack(model)] if model else table


def _unpack(data: Any) -> _Stored:
    table, model = data if isinstance(data, list) else (data, None)
    return dict(table), TAGGER.unpack(model)


MAPPER = Format(
    kind="tag table",
    version=2,
    pack=_pack,
    unpack=_unpack,
    remedy="Copy, install or build the pipeline again.",
)
