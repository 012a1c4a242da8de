"""Loading a spaCy pipeline, or its metadata alone."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import spacy
import srsly
from spacy.language import Language

from ...about import COPY_PACKAGE
from ...errors import XposError, file_error
from ..release.unrecorded import upgrade_meta

_MAX_CAUSE_CHARACTERS = 200  # spaCy's own errors can run to many lines
_UNKNOWN_CODE = re.compile(r"(?:Can't find factory for|Could not find function) '([^']+)'")


def load_pipeline(name: str | Path | Language, exclude: Iterable[str] = ()) -> Language:
    """Load a pipeline by its package name or its folder. A loaded one is returned as it is."""
    if isinstance(name, Language):
        return name
    try:
        nlp = spacy.load(_with_our_code(name), exclude=exclude)
        nlp.meta = upgrade_meta(nlp.meta)
        return nlp
    except XposError:
        raise
    except Exception as error:  # spaCy passes on whatever its components raise
        cause = " ".join(str(error).split())[:_MAX_CAUSE_CHARACTERS]
        if unknown := _UNKNOWN_CODE.search(cause):
            raise file_error(
                name,
                None,
                f"this spaCy pipeline needs the code of '{unknown[1]}', which is not installed. "
                "Install it. For `package`, you can also name its Python file with --code.",
            ) from None
        raise file_error(
            name,
            None,
            f"this spaCy pipeline cannot be loaded ({cause}). "
            "Give the name of an installed pipeline, or the folder of a whole one.",
        ) from None


def _with_our_code(name: str | Path) -> str | Path:
    """Return the folder in a standalone wheel, since the commands know only our own classes."""
    if isinstance(name, str) and spacy.util.is_package(name):
        package, meta = spacy.util.get_package_path(name), read_pipeline_meta(name)
        if (package / COPY_PACKAGE).is_dir():
            return package / f"{package.name}-{meta['version']}"
    return name


def load_without_stray_words(folder: Path, exclude: Iterable[str] = ()) -> Language:
    """Load a pipeline with only the strings that it needs.

    spaCy saves every word that a pipeline has met, in vocab/strings.json. Of those, it needs only
    its labels and the words of its vectors. Components add any others again as they are loaded.
    """
    nlp = load_pipeline(folder, [*exclude, "strings"])
    for labels in (getattr(component, "labels", None) for _, component in nlp.components):
        for label in labels or ():
            nlp.vocab.strings.add(str(label))
    if with_vector := nlp.vocab.vectors.key2row:
        for word in srsly.read_json(folder / "vocab" / "strings.json"):
            if nlp.vocab.strings[word] in with_vector:
                nlp.vocab.strings.add(word)
    return nlp


def read_pipeline_meta(name: str | Path) -> dict[str, Any]:
    """Return the metadata of a pipeline, given its package name or its folder, without loading it.

    The result is empty if there is none to read. `load_pipeline` is what reports such a pipeline.
    """
    try:
        is_installed = isinstance(name, str) and spacy.util.is_package(name)
        folder = spacy.util.get_package_path(str(name)) if is_installed else Path(name)
        return upgrade_meta(dict(srsly.read_json(folder / "meta.json")))
    except (ImportError, OSError, TypeError, ValueError):
        return {}
