"""A method is a config that names registered parts."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spacy.util import registry
from thinc.api import Config

from .about import DEFAULT_METHOD
from .alignment.aligner import Aligner
from .constraints.coupling import SoftCoupling
from .constraints.projection import HardProjection, SoftProjection
from .constraints.types import SoftTypes
from .errors import XposError, file_error, suggest
from .formats.files import File
from .formats.text import Text
from .models.crf_training import CrfLearner
from .tags import TAGSETS

for _part in (Aligner, SoftProjection, HardProjection, SoftTypes, SoftCoupling, CrfLearner):
    registry.misc.register(f"spacy_xpos.{_part.__name__}.v1", func=_part)


@dataclass(frozen=True)
class Method:
    name: str
    labels: tuple[str, ...]
    settings: dict[str, Any]  # the config with its defaults filled in
    aligner: Any
    projection: Any
    types: Any
    coupling: Any
    learner: Any


def config_folder() -> Path:
    """An installation has the configs inside the package, and a checkout beside it."""
    package = Path(__file__).parent
    return package / "configs" if (package / "configs").is_dir() else package.parent / "configs"


def shipped_methods() -> dict[str, Path]:
    paths = sorted(config_folder().glob("*.cfg"))
    return {path.stem: path for path in paths if "[learner]" in path.read_text(encoding="utf-8")}


def load_method(method: str | Path = DEFAULT_METHOD, tags: int = 17) -> Method:
    """A shipped method by its name, or any by the path of its config."""
    if tags not in TAGSETS:
        raise XposError(f"There is no set of {tags} tags. Use 17 (UD) or 12 (the papers').")
    shipped = shipped_methods()
    path = shipped.get(str(method), Path(method))
    if not path.suffix and not path.is_file():
        raise XposError(f"There is no method '{method}'. {suggest(str(method), shipped)}")
    content = "\n".join(line for _, line in Text(File(path)).lines())
    try:
        parts = registry.resolve(Config().from_str(content))
        settings = {
            role: {"part": type(part).__name__, **vars(part)} for role, part in parts.items()
        }
        return Method(path.stem, TAGSETS[tags], settings, **parts)
    except Exception as error:  # the parser, the registry and the parts each have their own
        cause = " ".join(str(error).split())[:300]
        raise file_error(
            path, None, f"this is not a valid method ({cause}). Start from a copy of a shipped one."
        ) from None
