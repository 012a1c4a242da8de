"""Saving and loading, shared by the components."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from spacy.pipeline import Pipe

if TYPE_CHECKING:
    from ..formats.store import Format

Self = TypeVar("Self", bound="StoredPipe")


class StoredPipe(Pipe):
    """A component whose whole state is one value in one of our versioned formats."""

    file_name: ClassVar[str]
    state: Any

    def state_format(self) -> "Format[Any]":
        raise NotImplementedError

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self.state_format().to_bytes(self.state)

    def from_bytes(self: Self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        self.state = self.state_format().from_bytes(data)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        self.state_format().save(self.state, Path(path) / self.file_name)

    def from_disk(self: Self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        self.state = self.state_format().load(Path(path) / self.file_name)
        return self
