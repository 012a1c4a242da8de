"""A feature matrix that carries the names of its columns through each step of its making."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Columns:
    """A matrix with a name for each column. `columns[name]` is that column, as a vector."""

    names: tuple[str, ...]
    values: np.ndarray  # [rows, len(names)]

    @classmethod
    def of(cls, vectors: Mapping[str, np.ndarray]) -> "Columns":
        """Make one column of each named vector [rows]."""
        return cls(tuple(vectors), np.column_stack(list(vectors.values())))

    @classmethod
    def joined(cls, *blocks: "Columns") -> "Columns":
        """Put blocks that have the same rows side by side."""
        names = tuple(name for block in blocks for name in block.names)
        return cls(names, np.column_stack([block.values for block in blocks]))

    def __getitem__(self, name: str) -> np.ndarray:
        return self.values[:, self.names.index(name)]

    def select(self, *names: str) -> "Columns":
        """Return only the named columns."""
        return Columns.of({name: self[name] for name in names})

    def with_values(self, values: np.ndarray) -> "Columns":
        """Give these names to another matrix, which may have different rows."""
        return Columns(self.names, values)

    def prefixed(self, prefix: str) -> "Columns":
        """Rename each column to "prefix.name"."""
        return Columns(tuple(f"{prefix}.{name}" for name in self.names), self.values)
