"""The manifest: a YAML file that lists a job's data."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from ..errors import XposError, suggest
from ..text.language_codes import codes_by_name, codes_of
from .dictionary import TagNames
from .encodings import is_encoding
from .files import File
from .tag_maps import read_tag_map
from .text import Text

_KEYS = (
    "lang", "bitexts", "dictionaries", "corrections", "monolingual", "taggers", "gold",
    "labelled", "tokenized", "encoding",
)  # fmt: skip
_BITEXT_KEYS = (
    "source", "target", "file", "source_lang", "links",
    "encoding", "source_encoding", "target_encoding",
)  # fmt: skip


@dataclass(frozen=True)
class BitextEntry:
    files: tuple[File, ...]  # one with both sides, or the source and the target
    source_lang: str = "en"
    links: File | None = None


@dataclass(frozen=True)
class TaggedEntry:
    """A file with tags in it, and the user's translations of those."""

    file: File
    tag_map: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Manifest:
    lang: str
    bitexts: tuple[BitextEntry, ...] = ()
    dictionaries: tuple[TaggedEntry, ...] = ()
    corrections: tuple[File, ...] = ()
    monolingual: tuple[File, ...] = ()
    taggers: dict[str, TaggedEntry | str] = field(default_factory=dict)  # a path, or a package
    gold: TaggedEntry | None = None
    tokenized: bool = False
    labelled: tuple[TaggedEntry, ...] = ()
    name: str = "The command line"  # for messages

    @property
    def kinds(self) -> list[str]:
        """The kinds of data to learn from that it lists."""
        keys = ("bitexts", "dictionaries", "monolingual", "labelled", "corrections")
        return [key for key in keys if getattr(self, key)]

    def files(self) -> list[File]:
        """Every file and folder that the job reads."""
        tagged = [*self.dictionaries, *self.labelled, *self.taggers.values(), self.gold]
        return [
            *(file for entry in self.bitexts for file in (*entry.files, entry.links) if file),
            *(entry.file for entry in tagged if isinstance(entry, TaggedEntry)),
            *self.corrections,
            *self.monolingual,
        ]


def language_problem(lang: str) -> str | None:
    if codes_of(lang):
        return None
    code = codes_by_name().get(lang.lower())
    advice = f"Use '{code}'." if code else "Use an ISO 639 code such as sw or swh, or a BCP 47 tag."
    return f"'{lang}' is not a language code. {advice}"


def read_manifest(path: Path) -> Manifest:
    return ManifestReader(path).manifest()


class ManifestReader:
    """Works on YAML's nodes, which know their lines and leave `lang: no` as text."""

    def __init__(self, path: Path) -> None:
        self.file, self.folder = File(path), path.parent
        self.encoding: str | None = None
        content = "\n".join(line for _, line in Text(self.file).lines())
        try:
            self.root = yaml.compose(content, yaml.SafeLoader)
        except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
            mark = getattr(error, "problem_mark", None)
            raise self.file.error(
                mark.line + 1 if mark else None,
                f"this is not valid YAML ({getattr(error, 'problem', 'it cannot be read')}). "
                "Indent with spaces, and put paths with odd characters in 'single quotes'.",
            ) from None

    def manifest(self) -> Manifest:
        if isinstance(self.root, yaml.MappingNode) and (
            node := self.mapping(self.root, None).get("languages")
        ):
            raise self.error(node, "`languages` is for the `joint` command. Use that, or `lang`.")
        keys = self.mapping(self.root, _KEYS)
        if "lang" not in keys:
            raise self.file.error(None, "`lang` is missing. Add a line such as `lang: sw`.")
        lang = self.language(keys["lang"])
        self.encoding = self.encoding_in(keys, "encoding")
        taggers = self.mapping(keys["taggers"], None) if "taggers" in keys else {}
        return Manifest(
            lang,
            tuple(self.bitext(node, lang) for node in self.items(keys.get("bitexts"))),
            tuple(self.tagged(node, lang) for node in self.items(keys.get("dictionaries"))),
            tuple(self.plain(node, lang) for node in self.items(keys.get("corrections"))),
            tuple(self.plain(node, lang) for node in self.items(keys.get("monolingual"))),
            {code: self.tagger(node, code) for code, node in taggers.items()},
            self.tagged(keys["gold"], lang) if "gold" in keys else None,
            self.flag(keys["tokenized"]) if "tokenized" in keys else False,
            tuple(self.tagged(node, lang) for node in self.items(keys.get("labelled"))),
            str(self.file),
        )

    def error(self, node: Any, message: str) -> XposError:
        return self.file.error(node.start_mark.line + 1 if node else None, message)

    def mapping(self, node: Any, allowed: Iterable[str] | None) -> dict[str, Any]:
        """The keys that have a value."""
        if not isinstance(node, yaml.MappingNode):
            hint = f" Its keys are {', '.join(allowed)}." if allowed else ""
            raise self.error(node, f"`key: value` is expected here.{hint}")
        found: dict[str, Any] = {}
        for key_node, value in node.value:
            key = self.text(key_node)
            if allowed is not None and key not in allowed:
                raise self.error(key_node, f"unknown key '{key}'. {suggest(key, allowed)}")
            if key in found:
                raise self.error(key_node, f"'{key}' is given twice. Put its values in one list.")
            found[key] = value
        return {key: value for key, value in found.items() if not str(value.tag).endswith(":null")}

    def items(self, node: Any) -> list[Any]:
        """A list, for which one item alone may stand."""
        if isinstance(node, yaml.SequenceNode):
            return node.value
        return [] if node is None else [node]

    def text(self, node: Any) -> str:
        if not isinstance(node, yaml.ScalarNode) or not node.value.strip():
            raise self.error(node, "a single value is expected here. Write one name or path.")
        if re.search(r"[\x00-\x1f\ud800-\udfff]", node.value):
            raise self.error(node, "a backslash here is read as an escape. Use 'single quotes'.")
        return node.value.strip()

    def flag(self, node: Any) -> bool:
        value = self.text(node).lower()
        if value not in ("true", "false", "yes", "no"):
            raise self.error(node, f"'{value}' is not understood. Write true or false.")
        return value in ("true", "yes")

    def language(self, node: Any) -> str:
        if problem := language_problem(lang := self.text(node)):
            raise self.error(node, problem)
        return lang

    def encoding_in(self, keys: dict[str, Any], *names: str) -> str | None:
        node = next((keys[name] for name in names if name in keys), None)
        if node is not None and not is_encoding(self.text(node)):
            raise self.error(node, f"unknown encoding '{node.value}'. Use one such as cp1252.")
        return self.encoding if node is None else self.text(node)

    def path(self, node: Any) -> Path:
        return self.folder / self.text(node).replace("\\", "/")

    def existing(self, node: Any, lang: str, encoding: str | None = None) -> File:
        file = File(self.path(node), encoding, lang)
        try:
            file.require()
        except XposError as error:
            raise self.error(node, str(error)) from None
        except OSError as error:
            raise self.error(node, f"this is not a usable path ({error.strerror}).") from None
        return file

    def bitext(self, node: Any, lang: str) -> BitextEntry:
        is_path = isinstance(node, yaml.ScalarNode)
        keys = {"file": node} if is_path else self.mapping(node, _BITEXT_KEYS)
        source_lang = self.language(keys["source_lang"]) if "source_lang" in keys else "en"
        given = [key for key in ("file", "source", "target") if key in keys]
        if given not in (["file"], ["source", "target"]):
            raise self.error(node, "a bitext needs both `source` and `target`, or else one `file`.")
        files = tuple(
            self.existing(
                keys[key],
                source_lang if key == "source" else lang,
                self.encoding_in(keys, f"{key}_encoding", "encoding"),
            )
            for key in given
        )
        links = self.existing(keys["links"], lang) if "links" in keys else None
        return BitextEntry(files, source_lang, links)

    def file_keys(self, node: Any, *more: str) -> dict[str, Any]:
        """The keys of an entry that is a path, or a mapping with `file`."""
        if not isinstance(node, yaml.MappingNode):
            return {"file": node}
        keys = self.mapping(node, ("file", "encoding", *more))
        if "file" not in keys:
            raise self.error(node, "`file` is missing. Add the path of the file.")
        return keys

    def plain(self, node: Any, lang: str, *more: str) -> File:
        keys = self.file_keys(node, *more)
        return self.existing(keys["file"], lang, self.encoding_in(keys, "encoding"))

    def tagged(self, node: Any, lang: str) -> TaggedEntry:
        table = self.file_keys(node, "tag_map").get("tag_map")
        return TaggedEntry(self.plain(node, lang, "tag_map"), self.tag_map(table) if table else {})

    def tag_map(self, node: Any) -> dict[str, str]:
        if isinstance(node, yaml.MappingNode):
            file, keys = self.file, self.mapping(node, None)
            table = {old: (new.start_mark.line + 1, self.text(new)) for old, new in keys.items()}
        else:
            table = read_tag_map(file := self.existing(node, "und"))
        for line, new in table.values():
            if new != "-" and TagNames().bits(new) is None:
                raise file.error(line, f"'{new}' is not a tag. Use a UD tag, or - for none.")
        return {old: new for old, (_, new) in table.items()}

    def tagger(self, node: Any, lang: str) -> TaggedEntry | str:
        if problem := language_problem(lang):
            raise self.error(node, problem)
        is_name = isinstance(node, yaml.ScalarNode) and self.text(node).isidentifier()
        if is_name and not self.path(node).exists():
            return self.text(node)
        return self.tagged(node, lang)
