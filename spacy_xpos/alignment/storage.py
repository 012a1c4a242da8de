"""The stored form of a shard's links."""

from ..formats.store import Format
from .links import Links

SHARD_LINKS = Format[list[Links]](
    "shard of links",
    1,
    lambda links: list(map(vars, links)),
    lambda data: [Links(**d) for d in data],
)
