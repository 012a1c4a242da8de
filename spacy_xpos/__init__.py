"""Build a spaCy part-of-speech tagger for any language from a translation."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .about import __version__
from .errors import XposError

if TYPE_CHECKING:
    from .progress import show_progress
    from .steps.align_files import align
    from .steps.build import build, build_from_files
    from .steps.build_many import build_many
    from .steps.check import check
    from .steps.evaluate import evaluate
    from .steps.joint import joint
    from .steps.learn_map import learn_map
    from .steps.package import package
    from .steps.review import review
    from .steps.tag import tag

__all__ = [
    "XposError",
    "__version__",
    "align",
    "build",
    "build_from_files",
    "build_many",
    "check",
    "evaluate",
    "joint",
    "learn_map",
    "package",
    "review",
    "show_progress",
    "tag",
]

# spaCy imports this package for every pipeline, ours or not, so the functions load on first use.
_MODULES = {
    "align": "steps.align_files",
    "build_from_files": "steps.build",
    "show_progress": "progress",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'spacy_xpos' has no attribute '{name}'")
    return getattr(import_module(f".{_MODULES.get(name, f'steps.{name}')}", __name__), name)
