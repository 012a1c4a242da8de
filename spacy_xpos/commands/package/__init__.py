"""The `package` command: a pip wheel of a pipeline.

The pipeline is loaded and saved anew, so the wheel has just what spaCy needs, whatever else is in
its folder. `privacy` takes the user's data out of it, and `contents` lays it out and tries it.
spacy_xpos is not on PyPI, so a wheel of it is written too, for pip to find in the same folder.
With `standalone`, the pipeline's wheel has the code that it needs.
"""

import json
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from packaging.requirements import InvalidRequirement, Requirement
from packaging.version import InvalidVersion, Version
from spacy.language import Language
from spacy.util import import_file

from ...about import SPACY_VERSIONS, __version__
from ...components.states.origin import add_origin
from ...components.stored import StoredPipe
from ...components.tagger import Tagger
from ...errors import XposError, file_error
from ...formats.io.files import File
from ...formats.io.text import Text
from ...formats.release.credits import licence_metadata
from ...formats.release.sources import own_licence_in, sources_in
from ...formats.release.wheels import is_our_wheel, wheel_name
from ...formats.storage.pipelines import load_without_stray_words
from ...formats.writing.output import require_usable_folder
from ...formats.writing.replacing import Output
from ...runtime.progress import announce
from .contents import module_of, pipeline_wheel, require_working, spacy_xpos_wheel
from .privacy import disclosure, licence_warning, make_fit_to_publish
from .standalone import prepare_to_stand_alone

__all__ = [
    "package",
    "write_wheels",
    "contents",  # lays the wheel out, and tries it
    "standalone",  # copies our code into a wheel that needs only spaCy
    "privacy",  # takes the user's data out of the pipeline
]


def package(
    pipeline: str | Path,
    out: str | Path,
    *,
    name: str = "xpos",
    version: str = "0.1.0",
    scores: str | Path | None = None,
    license: str | None = None,
    code: Sequence[str | Path] = (),
    standalone: bool = False,
    overwrite: bool = False,
) -> Path:
    """Make a pip wheel of a pipeline, with a wheel of spacy_xpos beside it, or standing alone.

    This needs no network. Install the result with `pip install --find-links OUT WHEEL`, and load
    it with `spacy.load("LANG_NAME")`. The wheel holds sorted lists of your words, but no sentences,
    file names, telephone numbers or addresses, and no other file of the folder. It lists the
    pipeline's sources with their licences and credits, in its METADATA and in the file
    LICENSES_SOURCES beside that. It is loaded and run once before it is written.

    Args:
        pipeline: The pipeline's folder.
        out: The folder for the wheels.
        name: The second part of the package's name, after the language code. It may have
            lower-case letters, digits and single underscores.
        version: The version of your package.
        scores: A JSON file from `evaluate`, to record in the pipeline's metadata.
        license: The licence that you give the wheel, such as "CC BY-SA 4.0". Without one, its
            licence field only says what is known of the sources' licences.
        code: Python files that define components of your own. The wheel ships and imports them.
        standalone: Write one wheel that needs only spaCy and four small libraries. It annotates
            text just as the pipeline does, but cannot be fine-tuned without spacy_xpos.
        overwrite: Replace a file of the wheel's name even if this function did not write it.

    Returns:
        The path of the pipeline's wheel.

    Raises:
        XposError: If the pipeline or its wheel cannot be loaded, or the name or version is not
            valid.

    Example:
        >>> import spacy_xpos
        >>> spacy_xpos.package("tagger", "wheels", name="news", version="1.0.0").name
        'id_news-1.0.0-py3-none-any.whl'
    """
    wheel, holdings = write_wheels(
        pipeline, out, name, version, scores, license, code, standalone, overwrite
    )
    announce(holdings)
    return wheel


def write_wheels(
    pipeline: str | Path,
    out: str | Path,
    name: str,
    version: str,
    scores: str | Path | None,
    licence: str | None,
    code: Sequence[str | Path],
    standalone: bool,
    overwrite: bool,
) -> tuple[Path, str]:
    """Do what `package` does. Return the wheel, and what it holds of the user's data."""
    if not re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)*", name):
        raise XposError(f"'{name}' cannot name a package. Use a-z, digits and single underscores.")
    try:
        version = str(Version(version))
    except InvalidVersion:
        raise XposError(f"'{version}' is not a version. Use one such as 1.0.0.") from None
    require_usable_folder(out, "wheels")
    code_files = _import_code(code)
    nlp = load_without_stray_words(Path(pipeline))
    for _, component in nlp.components:
        if isinstance(component, Tagger) and (origin := component.origin):
            add_origin(nlp.meta, origin)
    nlp.meta.update(name=name, version=version, requirements=_requirements(nlp))
    if all(isinstance(component, StoredPipe) for _, component in nlp.components):
        nlp.meta["spacy_version"] = SPACY_VERSIONS
    if standalone:
        prepare_to_stand_alone(nlp, Path(pipeline), code_files)
    module = module_of(nlp)
    output = Output(Path(out, wheel_name(module, version)), "package", is_our_wheel, overwrite)
    output.require_free()
    if scores:
        nlp.meta["performance"] = _read_json(Path(scores))
    sources = sources_in(nlp.meta)
    own_licence = " ".join((licence or "").split()) or own_licence_in(nlp.meta)
    nlp.meta.update(licence_metadata(sources, own_licence))
    if warning := licence_warning(nlp.meta, sources):
        announce(warning)
    make_fit_to_publish(nlp)

    wheel = pipeline_wheel(nlp, code_files, standalone)
    announce("  Trying the wheel")
    require_working(wheel, module, Path(pipeline))
    ours = Output(
        Path(out, wheel_name("spacy_xpos", __version__)), "package", is_our_wheel, overwrite
    )
    # The wheel that spacy_xpos was installed from may be there. It serves as well as ours.
    if not (standalone or (ours.obstacle() and zipfile.is_zipfile(ours.path))):
        ours.write_bytes(spacy_xpos_wheel())
    output.write_bytes(wheel)
    return output.path, disclosure(nlp, sources)


def _import_code(names: Sequence[str | Path]) -> list[Path]:
    """Run the user's Python files, so that the pipeline can be loaded, and return their paths."""
    paths = list(dict.fromkeys(map(Path, names)))
    for path in paths:
        File(path).require()
        stems = [other.stem for other in paths]
        is_module = path.suffix == ".py" and path.stem.isidentifier()
        if not is_module or path.stem in ("__init__", "load") or stems.count(path.stem) > 1:
            raise file_error(
                path, None, "this cannot be shipped under its name. Use one such as my_code.py."
            )
        try:
            import_file(path.stem, path)
        except Exception as error:  # the user's code may raise anything
            raise file_error(
                path, getattr(error, "lineno", None), f"this cannot be run ({error!r}). Mend it."
            ) from None
    return paths


def _requirements(nlp: Language) -> list[str]:
    """Return what the wheel needs. Its files are in this release's formats, however old it is."""
    stated = {}
    for text in nlp.meta.get("requirements") or ():
        try:
            stated[Requirement(text).name.replace("-", "_")] = text
        except InvalidRequirement:
            raise XposError(
                f"""pip cannot read '{text}' in the pipeline's meta["requirements"]. Mend it."""
            ) from None
    ours = Requirement(stated.pop("spacy_xpos", "spacy_xpos"))
    extras = f"[{','.join(sorted(ours.extras))}]" if ours.extras else ""
    found = []
    if not all(isinstance(component, StoredPipe) for _, component in nlp.components):
        from spacy.cli.package import get_third_party_dependencies  # it is slow to import

        found = get_third_party_dependencies(nlp.config, exclude=["spacy_xpos", *stated])
    own = str(ours) if ours.url else f"spacy_xpos{extras}>={__version__}"
    return [own, *stated.values(), *sorted(x for x in found if Requirement(x).name != "spacy-xpos")]


def _read_json(path: Path) -> dict[str, Any]:
    content = "".join(Text(File(path)).chunks())
    try:
        return dict(json.loads(content))
    except (ValueError, TypeError):
        raise file_error(path, None, "this is not a JSON object. Write it again.") from None
