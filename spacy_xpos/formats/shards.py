"""The shards of a step's output. Most jobs have one, which is kept in the step's own file."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from .output import new_folder
from .store import Format

Value = TypeVar("Value")


@dataclass
class ShardStore(Generic[Value]):
    """A list that has its first value in memory, and each of the others in a file."""

    format: Format[Value]
    folder: Path
    first: Value | None = None
    size: int = 0

    def append(self, value: Value) -> None:
        if self.size:
            self.format.save(value, self.folder / f"{self.size}.npz")
        else:
            self.first = value
        self.size += 1

    def __iter__(self) -> Iterator[Value]:
        if self.first is not None:
            yield self.first
        for number in range(1, self.size):
            yield self.format.load(self.folder / f"{number}.npz")


@contextmanager
def new_shard_store(kind: Format[Value], output: Path) -> Iterator[ShardStore[Value]]:
    """It replaces the shards of `output` if the block ends without an error."""
    with new_folder(shard_folder(output)) as draft:
        yield (store := ShardStore(kind, draft))
    store.folder = shard_folder(output)
    if store.size <= 1:
        store.folder.rmdir()


@contextmanager
def scratch_shard_store(kind: Format[Value], parent: Path) -> Iterator[ShardStore[Value]]:
    """For values that are needed only within the block. They wait in a folder under `parent`."""
    with tempfile.TemporaryDirectory(prefix=".xpos-", dir=parent) as folder:
        yield ShardStore(kind, Path(folder))


def shard_folder(output: Path) -> Path:
    return output.with_suffix(".shards")
