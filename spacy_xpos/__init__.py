"""Build a spaCy part-of-speech tagger for any language from a translation.

`fetch` downloads public translations for a language, and `build` makes a tagger from them or from
your own. Use `build_from_files` if you have no manifest. Both write a folder that `spacy.load`
opens. `check` shows how your files are read, `evaluate` scores a tagger, `review` asks a speaker to
improve it, `glossary` lists its lemmas, and `package` makes a pip wheel of it. `tag` annotates a
corpus with it, and `count` lists that corpus's words.

Each function has an example in its `help`. The examples run in a clone of the repository, and
those that name the folder "tagger" need the one from `build` to have run first.

Bad input raises `XposError`. Work is silent unless it runs inside `show_progress`. The names in
`__all__` and the spaCy components are the public interface; the subpackages are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .about import __version__
from .errors import XposError

if TYPE_CHECKING:
    from .commands.align import align
    from .commands.building.build import build
    from .commands.building.build_from_files import build_from_files
    from .commands.building.build_many import build_many
    from .commands.check import check
    from .commands.count import count
    from .commands.evaluate import evaluate
    from .commands.fetch import fetch
    from .commands.fit_head import fit_head
    from .commands.glossary import glossary
    from .commands.joint import joint
    from .commands.learn_map import learn_map
    from .commands.list_languages import list_languages
    from .commands.package import package
    from .commands.review import review
    from .commands.tag import tag
    from .runtime.progress import show_progress

__all__ = [
    "XposError",
    "__version__",
    "align",
    "build",
    "build_from_files",
    "build_many",
    "check",
    "count",
    "evaluate",
    "fetch",
    "fit_head",
    "glossary",
    "joint",
    "learn_map",
    "list_languages",
    "package",
    "review",
    "show_progress",
    "tag",
]


def __getattr__(name: str) -> Any:
    """Load a function on first use: spaCy imports this package even for others' pipelines."""
    if name not in __all__:
        raise AttributeError(f"module 'spacy_xpos' has no attribute '{name}'")
    folder = "commands.building" if name.startswith("build") else "commands"
    module = "runtime.progress" if name == "show_progress" else f"{folder}.{name}"
    return getattr(import_module(f".{module}", __name__), name)
