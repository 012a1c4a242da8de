"""A method is a config that names registered parts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args, get_type_hints

from spacy.util import registry
from thinc.api import Config

from ..about import DEFAULT_METHOD, PACKAGE_FOLDER
from ..alignment.aligner import Aligner
from ..constraints.calibration import LearnedTypes
from ..constraints.coupling import HardCoupling, RatioCoupling, SoftCoupling
from ..constraints.graph import GraphPropagation
from ..constraints.projection import HardProjection, SoftProjection
from ..constraints.types import SoftTypes, TagDictionary
from ..errors import XposError, file_error, suggest
from ..formats.files import File
from ..formats.text import Text
from ..models.clusters import ExchangeClusters
from ..models.crf import CrfLearner
from ..models.hmm import EmHmmLearner, FeatureHmmLearner
from ..models.tnt import TntLearner
from ..text.tags import tagset

_PARTS = (
    Aligner, SoftProjection, HardProjection, GraphPropagation, ExchangeClusters, SoftTypes,
    TagDictionary, SoftCoupling, HardCoupling, CrfLearner, FeatureHmmLearner, EmHmmLearner,
    TntLearner, LearnedTypes, RatioCoupling,
)  # fmt: skip
_AT_LEAST_ONE = {"clusters", "neighbours", "states_per_tag", "max_tokens", "max_trigrams"}
# Settings that were released under another name: (part, released name) -> name. A config may use
# either, and a pipeline's metadata lists both.
_RENAMED = {("SoftProjection", "wariness"): "fertility_power"}
for _part in _PARTS:
    registry.misc.register(f"spacy_xpos.{_part.__name__}.v1", func=_part)


@dataclass(frozen=True)
class Method:
    """Each part is a section of the config. A step whose part is left out has nothing to do."""

    name: str
    labels: tuple[str, ...]
    settings: dict[str, Any]  # the config with its defaults filled in
    learner: Any
    aligner: Any = None
    projection: Any = None
    graph: Any = None
    clusters: Any = None
    types: Any = None
    coupling: Any = None  # without one, only labelled sentences are learned from
    needs: Sequence[str] = ()  # the manifest must have one of these keys
    ignores: Sequence[str] = ()  # keys whose data it makes no use of
    otherwise: str | None = None  # the method to use if it has none of the `needs`

    def suited_to(self, kinds: Collection[str]) -> "Method":
        """This method, or its stand-in, for a job with these kinds of data."""
        if not self.needs or set(self.needs) & set(kinds):
            return self
        if self.otherwise:
            return load_method(self.otherwise, len(self.labels)).suited_to(kinds)
        raise XposError(
            f"The method {self.name} needs `{'` or `'.join(self.needs)}` in the manifest. "
            "Add that, or choose another --method."
        )


def config_folder() -> Path:
    """An installation has the configs inside the package, and a checkout beside it."""
    installed = PACKAGE_FOLDER / "configs"
    return installed if installed.is_dir() else PACKAGE_FOLDER.parent / "configs"


def shipped_methods() -> dict[str, Path]:
    paths = sorted(config_folder().glob("*.cfg"))
    return {path.stem: path for path in paths if "[learner]" in path.read_text(encoding="utf-8")}


def load_method(
    method: str | Path = DEFAULT_METHOD, tags: int = 17, settings: Mapping[str, Any] | None = None
) -> Method:
    """A shipped method by its name, or any by the path of its config.

    `settings` override the config's, as in {"learner.l2": 2.0}.
    """
    labels, shipped = tagset(tags), shipped_methods()
    path = shipped.get(str(method), Path(method))
    if not path.suffix and not path.is_file():
        raise XposError(f"There is no method '{method}'. {suggest(str(method), shipped)}")
    content = "\n".join(line for _, line in Text(File(path)).lines())
    try:
        config = Config().from_str(content, overrides=dict(settings or {}))
        _accept_released_names(config)
        parts = registry.resolve(config)
        data = parts.pop("data", {})
        filled = {role: _checked_settings(role, part) for role, part in parts.items()}
        return Method(path.stem, labels, filled, **parts, **data)
    except Exception as error:  # the parser, the registry and the parts each have their own
        cause = " ".join(str(error).split())[:300]
        raise file_error(
            path, None, f"this is not a valid method ({cause}). Start from a copy of a shipped one."
        ) from None


def _accept_released_names(config: Config) -> None:
    """Replace the names in `_RENAMED` with today's, in place."""
    for (part, released), name in _RENAMED.items():
        for section in config.values():
            if section.get("@misc") == f"spacy_xpos.{part}.v1" and released in section:
                value = section.pop(released)
                if section.setdefault(name, value) != value:
                    raise ValueError(f"{released} is another name for {name}, so give only one")


def _checked_settings(role: str, part: Any) -> dict[str, Any]:
    """The registry checks the names of settings, but not always their values."""
    settings = vars(part) if isinstance(part, _PARTS) else {}
    hints = get_type_hints(type(part)) if settings else {}
    for name, value in settings.items():
        if choices := get_args(hints[name]):
            wanted, valid = " or ".join(choices), value in choices
        elif hints[name] is bool:
            wanted, valid = "true or false", isinstance(value, bool)
        else:
            least = 1 if name in _AT_LEAST_ONE else 0
            wanted = f"a {'whole ' * (hints[name] is int)}number, {least} or more"
            valid = isinstance(value, int | hints[name]) and value >= least
        if not valid:
            raise ValueError(f"{role}.{name} must be {wanted}, not {value!r}")
    part_name = getattr(part, "__name__", type(part).__name__)
    released = {
        old: settings[new]
        for (owner, old), new in _RENAMED.items()
        if owner == part_name and new in settings
    }
    return {"part": part_name, **settings, **released}
