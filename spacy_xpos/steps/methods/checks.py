"""Finding the mistakes in a method's config, and saying where they are. See `methods`."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from pathlib import Path
from textwrap import shorten
from typing import Any, get_type_hints

from spacy.util import registry
from thinc.api import Config

from ...errors import XposError, file_error, suggest
from ...formats.jobs.manifest import KINDS

# These settings must be 1 or more, in whichever part has them. Other numbers may be 0.
_POSITIVE_SETTINGS = {
    "clusters",
    "neighbours",
    "states_per_tag",
    "max_tokens",
    "max_trigrams",
    "max_pieces",
}

_SECTIONS = (
    "data", "aligner", "projection", "graph", "clusters", "types", "coupling", "learner", "teacher",
)  # fmt: skip
_DATA_KEYS = ("needs", "ignores", "otherwise")

_MAX_CAUSE_CHARACTERS = 300  # of a library's error, when it is quoted in one of ours


class _SettingError(ValueError):
    """Its arguments are the name of a section or of a "ROLE.SETTING", and what is wrong there."""


def method_error(
    error: Exception, path: Path, content: str, overridden: Collection[str]
) -> XposError:
    """Return an error for the user, which names the config's line or the option at fault."""
    name, problem = _explain(error)
    if name in overridden:
        return XposError(f"--set {name}: {problem}")
    return file_error(path, _line_of(name, content), problem)


def _explain(error: Exception) -> tuple[str, str]:
    """Return the name of the setting that an error is about, or "", and the problem."""
    if isinstance(error, _SettingError):
        return error.args
    for found in getattr(error, "errors", None) or ():  # confection's checks of the types
        name = ".".join(map(str, found["loc"]))
        problem = re.sub(
            r"<class '(\w+)'>", r"of the type \1", found["msg"].removeprefix("at root: ")
        )
        return name, f"{name} has the wrong kind of value ({problem}). See docs/methods.md."
    cause = shorten(str(error).replace("'<string>'", "the file"), _MAX_CAUSE_CHARACTERS)
    return "", f"this is not a valid method ({cause}). Compare it with a shipped one."


def _line_of(name: str, content: str) -> int | None:
    """Return the line of a section or of a "ROLE.SETTING" in a config, if it is there."""
    role, _, setting = map(str.strip, name.partition("."))
    pattern = rf"^\[{re.escape(role)}\]" + (rf".*?^{re.escape(setting)}\b" if setting else "")
    found = re.search(pattern, content, re.MULTILINE | re.DOTALL)
    return content.count("\n", 0, found.end()) + 1 if found else None


def check_names(
    config: Config, parts: Mapping[str, type], overridden: Collection[str], method_name: str
) -> None:
    """Raise an error with a suggestion for any unknown section, part or "ROLE.SETTING"."""
    known, unchecked_roles = [f"data.{key}" for key in _DATA_KEYS], []
    for role, section in config.items():
        name = section.get("@misc")
        if role not in _SECTIONS:
            raise _SettingError(role, f"there is no section [{role}]. {suggest(role, _SECTIONS)}")
        if name in parts:
            known += [f"{role}.{key}" for key in ("@misc", *get_type_hints(parts[name]))]
        elif name and name not in registry.misc:
            problem = f"there is no part '{name}'. {suggest(name, parts)}"
            raise _SettingError(f"{role}.@misc", problem)
        elif role != "data":
            unchecked_roles.append(role)
    written = [f"{role}.{key}" for role, section in config.items() for key in section]
    for name in (*written, *overridden):
        role, _, setting = name.rpartition(".")
        # Choosing another part, with "ROLE.@misc", also changes which settings there are.
        if name not in known and role not in unchecked_roles and f"{role}.@misc" not in overridden:
            in_other_roles = [each for each in known if each.endswith(f".{setting}")]
            in_this_role = [each for each in known if each.startswith(f"{role}.")]
            choices = [x for x in in_other_roles or in_this_role or known if "@" not in x]
            # Names are compared without their role, or any two of one role would seem alike.
            bare = [each.removeprefix(f"{role}.") for each in choices]
            advice = suggest(name, choices)
            if bare != choices and not get_close_matches(setting, bare):
                advice = f"[{role}] has: {', '.join(bare)}."
            raise _SettingError(name, f"the method {method_name} has no setting '{name}'. {advice}")


def check_data(section: Mapping[str, Any]) -> None:
    """Raise an error unless `needs` and `ignores` list keys of the manifest."""
    for key in ("needs", "ignores"):
        kinds = section.get(key, [])
        if not isinstance(kinds, list):
            raise _SettingError(f"data.{key}", f'data.{key} must be a list, as in ["bitexts"].')
        for kind in map(str, kinds):
            if kind not in KINDS:
                problem = f"a manifest has no data called '{kind}'. {suggest(kind, KINDS)}"
                raise _SettingError(f"data.{key}", problem)


def check_ranges(role: str, part: Any) -> None:
    """Raise an error if a number is too small. The registry has checked the settings' types."""
    for name, value in vars(part).items():
        least = 1 if name in _POSITIVE_SETTINGS else 0
        is_number = get_type_hints(type(part))[name] in (int, float)
        if is_number and (isinstance(value, str) or not value >= least):
            problem = f"{role}.{name} must be a number, {least} or more, not {value!r}."
            raise _SettingError(f"{role}.{name}", problem)
