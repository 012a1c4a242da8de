"""Methods: the configs that choose an algorithm, and its settings, for each step.

A method is a file in spaCy's config format. The shipped ones are in configs/, and are described
in docs/methods.md. Each section names a registered *part*, and gives it settings:

    [learner]
    @misc = "spacy_xpos.CrfLearner.v1"
    l2 = 4.0

The section's name is the part's *role*. `Method` lists the roles, and how the steps call each.
One section, [data], names no part: it says which kinds of data the method needs.

A part is a frozen dataclass whose fields are its settings, and whose `__call__` does its work. To
add one, list its class in `_PARTS`. Importing this module registers each of those in spaCy's
`misc` registry as "spacy_xpos.CLASS.v1". The names of the class and of its fields are thus keys in
users' configs, and must keep working. A field must be annotated as bool,
int, float or a Literal of strings, and a number may not be negative.

A config may also name anything else in that registry, but the settings of such a part are neither
checked nor recorded.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from spacy.util import registry
from thinc.api import Config

from ...about import DEFAULT_METHOD, PACKAGE_FOLDER
from ...alignment.aligner import Aligner
from ...constraints.calibration.learned_types import LearnedTypes
from ...constraints.coupling import HardCoupling, RatioCoupling, SoftCoupling
from ...constraints.graph import GraphPropagation
from ...constraints.projection import HardProjection, SoftProjection
from ...constraints.teaching.teacher import EncoderTeacher
from ...constraints.types import SoftTypes, TagDictionary
from ...errors import XposError, suggest
from ...formats.io.files import File
from ...formats.io.text import Text
from ...models.learners.clusters import ExchangeClusters
from ...models.learners.crf import CrfLearner
from ...models.learners.hmm import EmHmmLearner, FeatureHmmLearner
from ...models.learners.tnt import TntLearner
from ...text.tags import tagset
from .checks import check_data, check_names, check_ranges, method_error

__all__ = [
    "Method",
    "config_folder",
    "load_method",
    "shipped_methods",
    "checks",  # finds the mistakes in a config
    "options",  # takes a build's method, tags and settings from the user, or from a pipeline
]

_PARTS = (
    # [aligner]
    Aligner,
    # [projection]
    SoftProjection,
    HardProjection,
    # [graph]
    GraphPropagation,
    # [clusters]
    ExchangeClusters,
    # [types]
    LearnedTypes,
    SoftTypes,
    TagDictionary,
    # [coupling]
    RatioCoupling,
    SoftCoupling,
    HardCoupling,
    # [learner]
    CrfLearner,
    FeatureHmmLearner,
    EmHmmLearner,
    TntLearner,
    # [teacher]
    EncoderTeacher,
)


def _registered_name(class_name: str) -> str:
    return f"spacy_xpos.{class_name}.v1"


for _part in _PARTS:
    registry.misc.register(_registered_name(_part.__name__), func=_part)


@dataclass(frozen=True)
class Method:
    """A loaded config: a part for each role, and the tagset to use.

    The fields from `learner` to `teacher` are the roles, named as the config's sections. Each
    holds a part, or None if the section is left out. Only `learner` is required. A step whose
    part is None still writes its file, so every method runs through the same steps. The fields
    from `needs` to `otherwise` are the keys of [data].

    Attributes:
        name: The name of the config file, without its suffix.
        labels: The K tags that the tagger will give.
        settings: For each role, the part's name under "part", and all its settings with defaults
            filled in. This is recorded in the pipeline's metadata.
        learner: Trains the tagger, in `train`: (Lattice, labels, Features) -> Chain.
        aligner: Links words, in `align`: see `Aligner`. Without one, only links that the user
            gave are used.
        projection: Makes the token constraints, in `project-tokens`:
            (text, linked sources, labels) -> Votes. Without one, no token has a vote.
        graph: Spreads the votes to similar words, in `propagate`:
            (text, votes [tokens, K]) -> distributions [words, K].
        clusters: Clusters words, in `cluster`: (text) -> {folded word: cluster}.
        types: Makes the type constraints, in `constrain-types`: (Evidence) -> TypeConstraints.
            Without one, every word may have any tag.
        coupling: Chooses the training sentences and combines both kinds of constraint, in
            `train`: (text, votes [tokens, K], TypeConstraints) -> Lattice. Without one, the
            tagger learns from labelled sentences only.
        teacher: Teaches the trained tagger from a pretrained encoder, in `train`, if the job has
            one: see `EncoderTeacher`. Without one, the method refuses an encoder.
        needs: Keys of the manifest, of which it must have at least one. If this is empty, any
            manifest will do.
        ignores: Keys of the manifest whose data the method does not use. They cause a warning.
        otherwise: The method to fall back on if the manifest has none of the keys in `needs`.
        overridden: The names of the settings that the user changed, such as "learner.l2".
        dropped: Those that the user changed in another method, for which this is the fallback.
    """

    name: str
    labels: tuple[str, ...]
    settings: dict[str, Any]
    learner: Any
    aligner: Any = None
    projection: Any = None
    graph: Any = None
    clusters: Any = None
    types: Any = None
    coupling: Any = None
    teacher: Any = None
    needs: Sequence[str] = ()
    ignores: Sequence[str] = ()
    otherwise: str | None = None
    overridden: Sequence[str] = ()
    dropped: Sequence[str] = ()

    def suited_to(self, kinds: Collection[str]) -> "Method":
        """Return this method, or its fallback, for a manifest that has the keys in `kinds`.

        The fallback keeps the tagset, but none of the settings that were overridden in this method.

        Raises:
            XposError: The manifest lacks the data that is needed, and there is no fallback.
        """
        if not self.needs or set(self.needs) & set(kinds):
            return self
        if self.otherwise:
            fallback = load_method(self.otherwise, tags=len(self.labels))
            return replace(fallback, dropped=(*self.dropped, *self.overridden)).suited_to(kinds)
        raise XposError(
            f"The method {self.name} needs `{'` or `'.join(self.needs)}` in the manifest. "
            "Add that, or choose another --method."
        )


def config_folder() -> Path:
    """Return the folder of the shipped configs.

    It is inside the package in an installation, and beside the package in a checkout.
    """
    installed = PACKAGE_FOLDER / "configs"
    return installed if installed.is_dir() else PACKAGE_FOLDER.parent / "configs"


def shipped_methods() -> dict[str, Path]:
    """Return the path of each shipped method's config, by the method's name."""
    paths = sorted(config_folder().glob("*.cfg"))
    # The folder also has configs for `spacy train`, which are not methods.
    return {path.stem: path for path in paths if "[learner]" in path.read_text(encoding="utf-8")}


def load_method(
    method: str | Path = DEFAULT_METHOD, tags: int = 17, settings: Mapping[str, Any] | None = None
) -> Method:
    """Read a method's config, check its settings, and create its parts.

    Args:
        method: The name of a shipped method, or the path of a config.
        tags: The size of the tagset: 17 or 12.
        settings: Values that override the config's, as in {"learner.l2": 2.0}.

    Raises:
        XposError: There is no such method or tagset, or the config or a setting is not valid.
    """
    labels = tagset(tags)
    shipped = shipped_methods()
    path = shipped.get(str(method), Path(method))
    if not path.suffix and not path.is_file():
        raise XposError(f"There is no method '{method}'. {suggest(str(method), shipped)}")
    content = "\n".join(line for _, line in Text(File(path)).lines())
    settings = dict(settings or {})
    try:
        ours = {_registered_name(part.__name__): part for part in _PARTS}
        check_names(Config().from_str(content), ours, settings, path.stem)
        parts = registry.resolve(Config().from_str(content, overrides=settings))
        data_section = parts.pop("data", {})
        check_data(data_section)
        for role, part in parts.items():
            if isinstance(part, _PARTS):
                check_ranges(role, part)
        recorded_settings = {role: _describe_part(part) for role, part in parts.items()}
        loaded = Method(path.stem, labels, recorded_settings, **parts, **data_section)
        return replace(loaded, overridden=tuple(settings))
    except XposError:
        raise
    except Exception as error:  # the parser, the registry and the parts raise different types
        raise method_error(error, path, content, settings) from None


def _describe_part(part: Any) -> dict[str, Any]:
    """Return the entry of `Method.settings` for a part, which may be a plain function."""
    settings = vars(part) if isinstance(part, _PARTS) else {}  # those of others are not known
    return {"part": getattr(part, "__name__", type(part).__name__), **settings}
