"""The manifest: a YAML file that lists the data of a job. docs/formats.md describes every key.

    lang: sw
    bitexts:
      - {source: en.txt, target: sw.txt, licence: CC BY 4.0, credit: The translators}
    dictionaries:
      - wiktionary.tsv
      - {file: kamusi.csv, encoding: cp1252, tag_map: {nomino: NOUN}}
    gold: dev.conllu

Reading a manifest checks its keys and that its files exist. Of those files, it reads only the tag
maps.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import yaml

from ...errors import XposError
from ...sources.table import BUILT_IN_SOURCES
from ...text.language_codes import codes_by_name, codes_of, is_registered, same_language
from ..io.files import File
from ..io.text import is_encoding
from ..io.yaml_nodes import Node, YamlReader, line_of
from ..release.sources import UNKNOWN_LICENCE
from ..review.saved_page import is_saved_page, read_saved_page
from ..tagsets.tag_maps import read_tag_map
from ..tagsets.tag_names import TagNames

_KEYS = (
    "lang", "bitexts", "dictionaries", "corrections", "monolingual", "taggers", "gold",
    "labelled", "tokenized", "token_exceptions", "split_clitics", "parser", "sample", "encoding",
    "glossed", "tier", "letters", "spellings", "encoder", "encoder_head", "keep_encoder",
)  # fmt: skip
_SPELLINGS_HINT = (
    "write the letters of your own texts, a colon, a space and those of the translation, as in "
    "`spellings: {y: i, x: sh}`."
)
_LICENCE_KEYS = ("licence", "license", "credit")
_FILE_KEYS = ("file", "encoding", "tier", *_LICENCE_KEYS)
_BITEXT_KEYS = (
    "source", "target", "file", "source_lang", "links", "tier",
    "encoding", "source_encoding", "target_encoding",
    *_LICENCE_KEYS, *(f"{side}_{key}" for side in ("source", "target") for key in _LICENCE_KEYS),
)  # fmt: skip

# The keys under which a manifest lists data to learn from.
KINDS = ("bitexts", "dictionaries", "monolingual", "labelled", "glossed", "corrections", "encoder")


@dataclass(frozen=True)
class BitextEntry:
    """A text in a source language, and its translation into the language of the job."""

    files: tuple[File, ...]  # one file with both sides, or the source and then the target
    source_lang: str | None = None  # None if it is to be recognized from the text
    links: File | None = None  # word links from another aligner, in Pharaoh format
    is_lang_assumed: bool = False  # a tagger was named with no language, which is then English


@dataclass(frozen=True)
class TaggedEntry:
    """A file that has tags in it: a dictionary or a treebank."""

    file: File
    tag_map: dict[str, str] = field(default_factory=dict)  # the file's tag -> a UD tag, or "-"


@dataclass(frozen=True)
class EncoderEntry:
    """The pretrained encoder that teaches a job's tagger. The field names are stored."""

    name: str  # on the Hugging Face Hub, or the absolute path of a folder
    head: str = ""  # the absolute path of a file from `fit-head`, if the user gave one
    keep: bool = False  # whether the pipeline runs the encoder too


@dataclass(frozen=True)
class Manifest:
    """The data of one job.

    Its `repr` is part of the fingerprint that decides whether a job can resume, and so are those
    of its entries and files.

    Attributes:
        lang: The code of the target language, for which a tagger is built.
        bitexts: Translations, over which tags are projected.
        dictionaries: Words with their possible tags.
        corrections: A speaker's answers. A later file overrules an earlier one. A saved review
            page here or under `labelled` gives all that it holds: see `review.speakers`.
        monolingual: Untagged text in the target language.
        glossed: Texts with a gloss under each word, and dictionaries with glosses.
        taggers: The tagger for each source language, by its code. A string is the name of an
            installed pipeline, or "builtin". An entry is a treebank, or a pipeline's folder.
        gold: Tagged text that is only used for scoring.
        tokenized: Whether words are split at spaces only.
        labelled: Tagged text that is used for training.
        token_exceptions: Files that say how to split particular strings.
        letters: The marks that the language writes as letters.
        spellings: What the translation writes for some letters of the user's other texts.
        split_clitics: Whether the pipeline's tokenizer splits off the clitics that the build finds.
        parser: Whether the pipeline gets a parser.
        sample: Some of the text that the user means to tag. Only the accuracy estimate uses it.
        encoder: The encoder that teaches the tagger, if there is one.
        finds_clitics: Whether to look for clitics at all. No key of a manifest sets this.
        name: What messages call this manifest: its path, if it was read from a file.
    """

    lang: str
    bitexts: tuple[BitextEntry, ...] = ()
    dictionaries: tuple[TaggedEntry, ...] = ()
    corrections: tuple[File, ...] = ()
    monolingual: tuple[File, ...] = ()
    taggers: dict[str, TaggedEntry | str] = field(default_factory=dict)
    gold: TaggedEntry | None = None
    tokenized: bool = False
    labelled: tuple[TaggedEntry, ...] = ()
    token_exceptions: tuple[File, ...] = ()
    glossed: tuple[File, ...] = ()
    letters: str = ""
    spellings: dict[str, str] = field(default_factory=dict)
    split_clitics: bool = False
    parser: bool = False
    sample: File | None = None
    encoder: EncoderEntry | None = None
    finds_clitics: bool = True
    name: str = "The command line"

    @property
    def kinds(self) -> list[str]:
        """The keys under which there is training data, such as ["bitexts", "dictionaries"]."""
        pages = list(map(read_saved_page, self.pages))
        lessons = [each for page in pages for each, _ in page.sentences if not each.is_gold]
        data = {
            "bitexts": self.bitexts,
            "dictionaries": self.dictionaries,
            "monolingual": self.monolingual,
            "glossed": self.glossed,
            "labelled": lessons or any(not is_saved_page(entry.file) for entry in self.labelled),
            "corrections": any(page.words for page in pages)
            or not all(map(is_saved_page, self.corrections)),
            "encoder": self.encoder,
        }
        return [key for key in KINDS if data[key]]

    @property
    def pages(self) -> list[File]:
        """The saved review pages under `labelled` and `corrections`, each of them once."""
        files = [*(entry.file for entry in self.labelled), *self.corrections]
        return list({file.path.resolve(): file for file in files if is_saved_page(file)}.values())

    def with_encoder(
        self, name: str | Path | None, head: str | Path | None = None, keep: bool = False
    ) -> "Manifest":
        """Return the job with the encoder options of a command, which overrule its own.

        Raises:
            XposError: There is a head, or the encoder is to be kept, but there is no encoder.
        """
        entry = self.encoder
        if name:
            name = _encoder_name(str(name), Path(name))
            if not entry or entry.name != name:  # the head of another encoder would be of no use
                entry = EncoderEntry(name, keep=bool(entry and entry.keep))
        if entry is None:
            if head or keep:
                option = "--encoder-head" if head else "--keep-encoder"
                raise XposError(f"{option} needs an encoder. Add --encoder NAME.")
            return self
        head = str(Path(head).resolve()) if head else entry.head
        return replace(self, encoder=replace(entry, head=head, keep=keep or entry.keep))

    def with_files(
        self,
        *,
        dictionaries: Sequence[str | Path] = (),
        monolingual: Sequence[str | Path] = (),
        glossed: Sequence[str | Path] = (),
        labelled: Sequence[str | Path] = (),
        corrections: Sequence[str | Path] = (),
        gold: str | Path | None = None,
        sample: str | Path | None = None,
        encoding: str | None = None,
    ) -> "Manifest":
        """Return the job with the files of a command's options.

        They follow the job's own, but `gold` and `sample` replace those. A file that is listed
        already is not added again, as it would then count twice.
        """

        def file(path: str | Path) -> File:
            return File(Path(path), encoding, self.lang)

        def new(paths: Sequence[str | Path], listed: Iterable[File | TaggedEntry]) -> list[File]:
            files = (entry if isinstance(entry, File) else entry.file for entry in listed)
            known = {each.path.resolve() for each in files}
            by_place = {Path(path).resolve(): file(path) for path in paths}
            return [each for place, each in by_place.items() if place not in known]

        return replace(
            self,
            dictionaries=(
                *self.dictionaries,
                *map(TaggedEntry, new(dictionaries, self.dictionaries)),
            ),
            monolingual=(*self.monolingual, *new(monolingual, self.monolingual)),
            glossed=(*self.glossed, *new(glossed, self.glossed)),
            labelled=(*self.labelled, *map(TaggedEntry, new(labelled, self.labelled))),
            corrections=(*self.corrections, *new(corrections, self.corrections)),
            gold=TaggedEntry(file(gold)) if gold else self.gold,
            sample=file(sample) if sample else self.sample,
        )

    def with_tier(self, tier: str | None) -> "Manifest":
        """Return the job with a command's name for the transcription in all of its own texts."""
        if not tier:
            return self
        named = partial(replace, tier=tier)
        return replace(
            self,
            bitexts=tuple(
                replace(x, files=(*x.files[:-1], named(x.files[-1]))) for x in self.bitexts
            ),
            monolingual=tuple(map(named, self.monolingual)),
            glossed=tuple(map(named, self.glossed)),
            labelled=tuple(replace(x, file=named(x.file)) for x in self.labelled),
            gold=self.gold and replace(self.gold, file=named(self.gold.file)),
            sample=self.sample and named(self.sample),
        )

    def tagger_for(self, lang: str) -> TaggedEntry | str | None:
        """Return the entry of `taggers` for this code, or else for another of the same language."""
        exact_code_first = sorted(self.taggers, key=lambda code: code != lang)
        for code in exact_code_first:
            if same_language(code, lang):
                return self.taggers[code]
        return None

    def files(self) -> list[File]:
        """Return every file and folder that the job reads. Tag maps have been read already."""
        tagged = [*self.dictionaries, *self.labelled, *self.taggers.values(), self.gold]
        return [
            *(file for entry in self.bitexts for file in (*entry.files, entry.links) if file),
            *(entry.file for entry in tagged if isinstance(entry, TaggedEntry)),
            *self.corrections,
            *self.monolingual,
            *self.glossed,
            *self.token_exceptions,
            *([self.sample] if self.sample else []),
            *([File(Path(self.encoder.head))] if self.encoder and self.encoder.head else []),
        ]


def _encoder_name(written: str, path: Path) -> str:
    """Return the absolute `path` if it is a folder. If not, it was written as a name on the Hub."""
    return str(path.resolve()) if os.path.isdir(path) else written  # noqa: PTH112 (never raises)


def names_package(written: str, path: Path) -> bool:
    """Return whether a source tagger, which would be at `path`, is meant as an installed one."""
    return written.isidentifier() and not path.exists()


def language_problem(lang: str, *, is_stored: bool = False) -> str | None:
    """Return a message that says why `lang` is not a language code, or None if it is one.

    A code that `is_stored` in a pipeline need only be well formed, so that the pipeline opens.
    """
    if is_registered(lang) or (is_stored and codes_of(lang)):
        return None
    own_names = {source.lang for source in BUILT_IN_SOURCES if lang and source.is_named_by(lang)}
    if code := codes_by_name().get(lang.lower()) or min(own_names, default=""):
        return f"'{lang}' is not a language code. Use '{code}'."
    return (
        f"'{lang}' is not a language code. Use an ISO 639 code such as sw or swh, or a BCP 47 tag. "
        "For a language that has none, take a private one from qaa to qtz."
    )


def read_manifest(path: Path, *, is_record: bool = False) -> Manifest:
    """Read and check a manifest. Paths in it are absolute, or relative to its folder.

    Raises:
        XposError: For the first mistake that is found, with its line.
    """
    reader = ManifestReader(path, is_record=is_record)
    if isinstance(reader.root, yaml.MappingNode):
        # These would be refused below as unknown keys, but with a less helpful message.
        languages = reader.mapping(reader.root).get("languages")
        if languages:
            raise reader.error(
                languages, "`languages` is for the `joint` command. Use that, or `lang`."
            )
        if source_lang := reader.mapping(reader.root).get("source_lang"):
            raise reader.error(source_lang, "`source_lang` belongs to a bitext. Move it into each.")
    keys = reader.mapping(reader.root, allowed=_KEYS)
    if "lang" not in keys:
        raise reader.error(None, "`lang` is missing. Add a line such as `lang: sw`.")
    lang = reader.language(keys["lang"])
    # YAML takes a value that starts with # or ! for none, which must not pass for no letters.
    letters = [
        reader.letters(value)
        for key, value in getattr(reader.root, "value", ())
        if key.value == "letters"
    ]
    reader.default_encoding = reader.encoding(keys, "encoding")
    reader.default_tier = reader.tier(keys)
    taggers = reader.mapping(keys["taggers"]) if "taggers" in keys else {}

    def listed(key: str) -> list[Node]:
        return reader.items(keys.get(key))

    return Manifest(
        lang=lang,
        bitexts=tuple(reader.bitext_entry(node, lang) for node in listed("bitexts")),
        dictionaries=tuple(reader.tagged_entry(node, lang) for node in listed("dictionaries")),
        corrections=tuple(reader.file_entry(node, lang) for node in listed("corrections")),
        monolingual=tuple(reader.file_entry(node, lang) for node in listed("monolingual")),
        glossed=tuple(reader.file_entry(node, lang) for node in listed("glossed")),
        taggers={code: reader.tagger_entry(node, code) for code, node in taggers.items()},
        gold=reader.tagged_entry(keys["gold"], lang) if "gold" in keys else None,
        tokenized=reader.flag(keys["tokenized"]) if "tokenized" in keys else False,
        labelled=tuple(reader.tagged_entry(node, lang) for node in listed("labelled")),
        token_exceptions=tuple(
            reader.file_entry(node, lang) for node in listed("token_exceptions")
        ),
        letters="".join(letters),
        spellings=reader.spellings(keys["spellings"]) if "spellings" in keys else {},
        parser=reader.flag(keys["parser"]) if "parser" in keys else False,
        split_clitics=reader.flag(keys["split_clitics"]) if "split_clitics" in keys else False,
        sample=reader.file_entry(keys["sample"], lang) if "sample" in keys else None,
        encoder=reader.encoder_entry(keys),
        name=str(reader.file),
    )


class ManifestReader(YamlReader):
    """Reads the kinds of entry that manifests are made of. `joint_manifest` uses it too.

    In its methods, `lang` is the language of the entry's text.

    Attributes:
        default_encoding: The encoding of entries that give none. Set it before reading them.
        default_tier: The same for `tier`.
    """

    def __init__(self, path: Path, *, is_record: bool = False) -> None:
        super().__init__(path)
        self._is_record = is_record  # of a build, and so not the user's to mend
        self.default_encoding: str | None = None
        self.default_tier = ""

    def language(self, node: Node) -> str:
        """Return a valid language code, as it was written."""
        lang = self.text(node)
        if problem := language_problem(lang, is_stored=self._is_record):
            raise self.error(node, problem)
        return lang

    def letters(self, node: Node) -> str:
        """Return the marks in a value or a list, which may have spaces between them."""
        texts = [
            item.value if isinstance(item, yaml.ScalarNode) else None for item in self.items(node)
        ]
        if not texts or not all(texts):
            raise self.error(node, """write the marks in double quotes, as in `letters: "':="`.""")
        marks = "".join("".join(map(str, texts)).split())
        if len(marks) > 2 and marks[0] + marks[-1] in ("“”", "„“", "‘’", "«»"):
            marks = marks[1:-1]  # a word processor has changed the quotes around them
        if marks.count(",") > 1 or any(", " in str(text) for text in texts):
            marks = marks.replace(",", "")  # they only part the others
        if letters := [mark for mark in marks if mark.isascii() and mark.isalpha()]:
            raise self.error(
                node,
                f"'{letters[0]}' is a letter already. List only punctuation marks and symbols, as "
                """in `letters: "':="`.""",
            )
        return "".join(sorted(set(marks)))

    def spellings(self, node: Node) -> dict[str, str]:
        """Return the pairs of a mapping, or of a list of them. A blank value drops letters."""
        pairs: dict[str, str] = {}
        for item in self.items(node):
            if not isinstance(item, yaml.MappingNode):
                raise self.error(item, _SPELLINGS_HINT)
            for other, main in item.value:
                texts = [x.value.strip() for x in (other, main) if isinstance(x, yaml.ScalarNode)]
                # YAML takes {y:i} for the key "y:i" with no value.
                is_unspaced = not main.value and main.style is None and ":" in other.value[:-1]
                if len(texts) < 2 or not texts[0] or is_unspaced or " " in "".join(texts):
                    raise self.error(other, _SPELLINGS_HINT)
                if pairs.setdefault(texts[0].lower(), texts[1].lower()) != texts[1].lower():
                    raise self.error(
                        other, f"'{texts[0]}' is given twice. Keep its usual spelling."
                    )
        return pairs

    def encoding(self, keys: dict[str, Node], *names: str) -> str | None:
        """Return the encoding under the first of `names` that `keys` has, or else the default."""
        node = next((keys[name] for name in names if name in keys), None)
        if node is None:
            return self.default_encoding
        encoding = self.text(node)
        if not is_encoding(encoding):
            raise self.error(node, f"unknown encoding '{node.value}'. Use one such as cp1252.")
        return encoding

    def tier(self, keys: dict[str, Node]) -> str:
        """Return the name of the transcription, or the names in a list with commas between them."""
        return ",".join(map(self.text, self.items(keys.get("tier")))) or self.default_tier

    def bitext_entry(self, node: Node, lang: str) -> BitextEntry:
        """Read a path, or a mapping with either `file` or both `source` and `target`."""
        is_path = isinstance(node, yaml.ScalarNode)
        keys = {"file": node} if is_path else self.mapping(node, allowed=_BITEXT_KEYS)
        source_lang = self.language(keys["source_lang"]) if "source_lang" in keys else None
        path_keys = [key for key in ("file", "source", "target") if key in keys]
        if path_keys not in (["file"], ["source", "target"]):
            raise self.error(node, "a bitext needs both `source` and `target`, or else one `file`.")
        files = []
        for key in path_keys:
            file = self._existing_file(
                keys[key],
                lang=(source_lang or "und") if key == "source" else lang,
                encoding=self._side_encoding(keys, key),
            )
            file = file if key == "source" else replace(file, tier=self.tier(keys))
            sides = ("source_", "target_") if key == "file" else (f"{key}_",)
            files.append(self._with_licence(file, keys, sides))
        links = None
        if "links" in keys:
            links = self._with_licence(self._existing_file(keys["links"]), keys)
        return BitextEntry(tuple(files), source_lang, links)

    def bitext_paths(self, bitexts: Node | None) -> list[Path]:
        """Return the `source` and `target` paths in a list of bitexts. They need not exist."""
        nodes = [node for node in self.items(bitexts) if isinstance(node, yaml.MappingNode)]
        entries = map(self.mapping, nodes)
        sides = ("source", "target")
        return [self._path(keys[side]) for keys in entries for side in sides if side in keys]

    def file_entry(self, node: Node, lang: str) -> File:
        """Read a path, or a mapping with `file` and perhaps `encoding`, `licence` and `credit`."""
        return self._entry_file(self._entry_keys(node, allowed=_FILE_KEYS), lang)

    def tagged_entry(self, node: Node, lang: str) -> TaggedEntry:
        """Read what `file_entry` does, and perhaps a `tag_map`."""
        keys = self._entry_keys(node, allowed=(*_FILE_KEYS, "tag_map"))
        return TaggedEntry(
            file=self._entry_file(keys, lang),
            tag_map=self._tag_map(keys["tag_map"]) if "tag_map" in keys else {},
        )

    def tagger_entry(self, node: Node, lang: str) -> TaggedEntry | str:
        """Read the name of a pipeline, or else a tagged entry."""
        if problem := language_problem(lang, is_stored=self._is_record):
            raise self.error(node, problem)
        if isinstance(node, yaml.ScalarNode) and names_package(self.text(node), self._path(node)):
            return self.text(node)
        return self.tagged_entry(node, lang)

    def encoder_entry(self, keys: dict[str, Node]) -> EncoderEntry | None:
        """Read the top-level keys `encoder`, `encoder_head` and `keep_encoder`."""
        keep = "keep_encoder" in keys and self.flag(keys["keep_encoder"])
        head = keys.get("encoder_head")
        if "encoder" not in keys:
            if head or keep:
                key = "encoder_head" if head else "keep_encoder"
                raise self.error(keys[key], f"`{key}` needs an encoder. Add `encoder: NAME`.")
            return None
        return EncoderEntry(
            name=_encoder_name(self.text(keys["encoder"]), self._path(keys["encoder"])),
            head=str(self._existing_file(head).path.resolve()) if head else "",
            keep=keep,
        )

    def _side_encoding(self, keys: dict[str, Node], path_key: str) -> str | None:
        """Return the encoding of a bitext's `source`, `target` or `file`."""
        if path_key != "file":
            return self.encoding(keys, f"{path_key}_encoding", "encoding")
        sides = [key for key in ("source_encoding", "target_encoding") if key in keys]
        if "encoding" not in keys and len({self.encoding(keys, key) for key in sides}) > 1:
            raise self.error(keys[sides[1]], "one `file` has one encoding. Give it as `encoding`.")
        return self.encoding(keys, "encoding", *sides)

    def _entry_keys(self, node: Node, allowed: tuple[str, ...]) -> dict[str, Node]:
        """Return the keys of an entry. A path alone is short for `{file: path}`."""
        if not isinstance(node, yaml.MappingNode):
            return {"file": node}
        keys = self.mapping(node, allowed)
        if "file" not in keys:
            raise self.error(node, "`file` is missing. Add the path of the file.")
        return keys

    def _entry_file(self, keys: dict[str, Node], lang: str) -> File:
        file = self._existing_file(keys["file"], lang, self.encoding(keys, "encoding"))
        return self._with_licence(replace(file, tier=self.tier(keys)), keys)

    def _with_licence(
        self, file: File, keys: dict[str, Node], sides: tuple[str, ...] = ("",)
    ) -> File:
        """Return the file with the licence and the credit that its entry states.

        `sides` has a prefix for each side of a bitext that is in the file, such as "source_". A
        key with that prefix overrules the plain one. A file with both sides is under both licences.
        """
        licences = [self._stated(keys, side, "licence", "license") for side in sides]
        credits = [self._stated(keys, side, "credit") for side in sides]
        if any(licences):  # one side's licence must not pass for the whole file's
            licences = [licence or UNKNOWN_LICENCE for licence in licences]
        return replace(
            file,
            licence=" AND ".join(dict.fromkeys(licences)),
            credit="; ".join(dict.fromkeys(filter(None, credits))),
        )

    def _stated(self, keys: dict[str, Node], side: str, *spellings: str) -> str:
        """Return the text of a key with the prefix `side`, or else without it, or else ""."""
        for prefix in (side, ""):
            given = [prefix + key for key in spellings if prefix + key in keys]
            if len(given) > 1:
                raise self.error(
                    keys[given[1]], f"`{given[0]}` and `{given[1]}` are the same key. Keep one."
                )
            if given:
                return self.prose(keys[given[0]])
        return ""

    def _path(self, node: Node) -> Path:
        # A manifest that was written on Windows should work on other systems too.
        return self.file.path.parent / self.text(node).replace("\\", "/")

    def _existing_file(self, node: Node, lang: str = "und", encoding: str | None = None) -> File:
        file = File(self._path(node), encoding, lang)
        try:
            file.require()
        except XposError as error:
            raise self.error(node, str(error)) from None
        except OSError as error:
            raise self.error(node, f"this is not a usable path ({error.strerror}).") from None
        return file

    def _tag_map(self, node: Node) -> dict[str, str]:
        """Read a tag map that is written as a mapping, or else named by its path."""
        if isinstance(node, yaml.MappingNode):
            file = self.file
            values = self.mapping(node)
            table = {tag: (line_of(value), self.text(value)) for tag, value in values.items()}
        else:
            file = self._existing_file(node)
            table = read_tag_map(file)
        for line, translation in table.values():
            if translation != "-" and TagNames(strict=True).bits(translation) is None:
                raise file.error(
                    line, f"'{translation}' is not a tag. Use a UD tag, or - for none."
                )
        return {tag: translation for tag, (_, translation) in table.items()}
