"""What makes a wheel stand alone: a copy of the modules that run a pipeline.

They are copied unchanged into the wheel's subpackage `_xpos`. That works because all our imports
are relative, and because `about.registered` gives such a copy names of its own in spaCy's
registries. The pipeline's config keeps the usual names, and the wheel's `load` overrides them.
"""

import ast
import re
from collections.abc import Iterator, Sequence
from importlib import metadata
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from spacy.language import Language
from spacy.util import dict_to_dot

from ...about import COPY_PACKAGE, PACKAGE_FOLDER, registered
from ...components.encoder_tagger import EncoderTagger
from ...errors import file_error

# All that the copy needs, beside what comes with spaCy.
_LIBRARIES = ("anyascii", "langcodes", "regex", "threadpoolctl")
# Only learning imports these. In the copy, each refuses to be imported, and says why.
_LEFT_OUT = ("components.training", "formats.tagsets", "tokenization.learning")
_REFUSAL = """\
from pathlib import Path

from ...errors import XposError

raise XposError(
    "This wheel stands alone, and cannot learn. To train other components, list its own in "
    "`frozen_components`. To fine-tune it, install spacy_xpos, and load this folder in its place: "
    f"{{Path(__file__).parents[3] / {folder!r}}}"
)
"""
_ANY_LANGUAGE = "spacy_xpos.AnyLanguage.v1"
_IMPORTS_US = re.compile(rb"^\s*(from|import)\s+spacy_xpos\b", re.MULTILINE)


class OwnCode(NamedTuple):
    files: dict[str, bytes]  # by their paths in the wheel
    imports: str  # of the modules that register something
    overrides: dict[str, str]  # of the pipeline's config
    entry_points: str  # so that spaCy finds the code for a copy that the user saves, too


def prepare_to_stand_alone(nlp: Language, pipeline: Path, code: Sequence[Path]) -> None:
    """Refuse a pipeline that cannot, and change the requirements of any other."""
    if any(isinstance(component, EncoderTagger) for _, component in nlp.components):
        raise file_error(
            pipeline,
            None,
            "this runs an encoder, which needs torch, so it cannot stand alone. Leave out "
            "--standalone, or build it again without --keep-encoder.",
        )
    for path in code:
        if found := _IMPORTS_US.search(content := path.read_bytes()):
            raise file_error(
                path,
                content.count(b"\n", 0, found.end()) + 1,
                "this imports spacy_xpos, which a standalone wheel lacks. Leave out --standalone.",
            )
    tokenizer = nlp.config["nlp"]["tokenizer"]
    if tokenizer["@tokenizers"] == _ANY_LANGUAGE:  # it only chooses one of these for training
        ours = {"@tokenizers": "spacy_xpos.Tokenizer.v2", "split": "unicode"}
        spacys = {"@tokenizers": "spacy.Tokenizer.v1"}
        nlp.config["nlp"]["tokenizer"] = ours if tokenizer.get("lang") else spacys

    own, *others = nlp.meta["requirements"]
    extras = Requirement(own).extras
    needed = [
        f"{each.name}{each.specifier}"
        for each in map(Requirement, metadata.requires("spacy_xpos") or ())
        if each.name in _LIBRARIES
        or any(f'extra == "{extra}"' in str(each.marker) for extra in extras)
    ]
    nlp.meta["requirements"] = [*needed, *others]


def own_code(nlp: Language, module: str, data_folder: str) -> OwnCode:
    """Return the code for a pipeline, whose wheel has the package `module`."""
    points = {each.name: each for each in metadata.distribution("spacy_xpos").entry_points}
    copy, running = f"{module}.{COPY_PACKAGE}", {x: nlp.config[x] for x in ("nlp", "components")}
    used = {
        key: points[name]
        for key, name in dict_to_dot(running).items()
        if key.endswith((".factory", ".@tokenizers", ".@callbacks")) and name in points
    }
    groups: dict[str, set[str]] = {}
    for point in used.values():
        line = f"{registered(point.name, copy)} = {copy}.{point.value.partition('.')[2]}\n"
        groups.setdefault(point.group, set()).add(line)
    modules = sorted({point.module for point in used.values()})
    sources = copied_sources(modules, data_folder)
    return OwnCode(
        {f"{module}/{COPY_PACKAGE}/{path}": content for path, content in sources.items()},
        "".join(f"import {copy}.{name.partition('.')[2]}\n" for name in modules),
        {key: registered(point.name, copy) for key, point in used.items()},
        "".join(f"\n[{group}]\n{''.join(sorted(lines))}" for group, lines in groups.items()),
    )


def copied_sources(modules: list[str], data_folder: str) -> dict[str, bytes]:
    """Return some of our modules and all that they import, by their paths in the package."""
    files, waiting = {"__init__.py": b""}, list(modules)
    while waiting:
        name = (module := waiting.pop()).partition(".")[2]
        if not name:  # the package itself, which imports the commands
            continue
        is_package = (PACKAGE_FOLDER / (stem := name.replace(".", "/"))).is_dir()
        path = f"{stem}/__init__.py" if is_package else f"{stem}.py"
        if path in files or not (PACKAGE_FOLDER / path).is_file():  # it may name a function
            continue
        waiting.append(parent := module.rpartition(".")[0])
        if name in _LEFT_OUT:
            files[path] = _REFUSAL.format(folder=data_folder).encode()
        elif not name.startswith(_LEFT_OUT):
            files[path] = (PACKAGE_FOLDER / path).read_bytes()
            waiting += _imported(files[path], module if is_package else parent)
    return dict(sorted(files.items()))


def _imported(source: bytes, package: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield (module := resolve_name("." * node.level + (node.module or ""), package))
            yield from (f"{module}.{each.name}" for each in node.names)
