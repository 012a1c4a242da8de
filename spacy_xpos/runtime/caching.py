"""A cache that is a dict, so that `map(cache.__getitem__, keys)` runs no Python for a known key."""

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

_MOST_ITEMS = 200_000


class Cache(dict[Key, Value]):
    """The results of a function. It is emptied when it is full, which bounds its memory."""

    def __init__(self, function: Callable[[Key], Value]) -> None:
        self._function = function

    def __missing__(self, key: Key) -> Value:
        if len(self) >= _MOST_ITEMS:
            self.clear()
        value = self[key] = self._function(key)
        return value
