"""The file format of `xpos_mapper`: its table, and its own tagger if it has one.

Version 1 is the table alone, and so is a later one without a tagger. With one, it lists both.
The models are imported only then, so that a pipeline with just a table loads quickly.
"""

from typing import TYPE_CHECKING, Any

from ...formats.storage.store import Format

if TYPE_CHECKING:
    from ...models.chain.model import Chain

_Stored = tuple[dict[str, str], "Chain | None"]


def _pack(stored: _Stored) -> Any:
    table, model = stored
    if not model:
        return table
    from ...models.chain.storage import TAGGER

    return [table, TAGGER.pack(model)]


def _unpack(data: Any) -> _Stored:
    if not isinstance(data, list):
        return dict(data), None
    from ...models.chain.storage import TAGGER

    table, model = data
    return dict(table), TAGGER.unpack(model)


def _from_version_2(data: Any) -> Any:
    if not isinstance(data, list):
        return data
    from ...models.chain.storage import from_version_2

    return [data[0], from_version_2(data[1])]


MAPPER = Format(
    kind="tag table",
    version=3,
    pack=_pack,
    unpack=_unpack,
    remedy="Copy, install or build the pipeline again.",
    upgrades={2: _from_version_2},
)
