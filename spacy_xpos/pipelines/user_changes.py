"""Carrying what a user has saved into a built pipeline over to the one that is built after it.

With `nlp.to_disk`, people save token exceptions, metadata, settings and components of their own.
All of those fit the new pipeline too. A tagger that they have trained themselves does not.
"""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from spacy.language import Language
from spacy.util import load_config

from ..components.mapper import Mapper
from ..components.stored import StoredPipe
from ..components.tokenizer import Tokenizer
from ..errors import XposError
from ..formats.release.credits import licence_metadata
from ..formats.release.sources import own_licence_in, sources_in
from ..formats.storage.pipeline_folder import Mark, learned_checksum
from ..formats.storage.pipelines import load_without_stray_words, read_pipeline_meta
from ..text.tags import TO_UD
from ..tokenization.rules import RuleTokenizer
from .assembly import DEFAULT_META, default_description

_TAGGER, _MAPPER, _PARSER = "xpos_tagger", "xpos_mapper", "xpos_parser"
OUR_COMPONENTS = "xpos_senter", _TAGGER, _MAPPER, "xpos_lemmatizer", _PARSER
# The keys of the metadata that a build or spaCy writes, and that describe one model.
_MODELS_META = {
    "lang", "xpos", "performance", "labels", "pipeline", "components", "disabled", "vectors",
    "spacy_version", "spacy_git_version",
}  # fmt: skip
_SHARED_META = {"description", "license", "requirements", "sources"}  # partly ours, partly theirs


class UserChanges:
    """What has been saved into the pipeline in `folder` since the build that left `mark`.

    Attributes:
        obstacle: What cannot be carried over, and how to keep it, or "" if all of it can.
    """

    def __init__(self, folder: Path, mark: Mark) -> None:
        self._mark = mark
        self._meta = read_pipeline_meta(folder)
        self._configs = _component_configs(folder)
        self._ours = [
            name
            for name in OUR_COMPONENTS
            if str(self._configs.get(name, {}).get("factory")).startswith("xpos_")
        ]
        added = [name for name in self._configs if name not in self._ours]
        self._unloadable: list[str] = []
        self._saved = self._load(folder, without=[])
        if added and not self._saved:
            others = {name: [other for other in added if other != name] for name in added}
            self._unloadable = [name for name in added if not self._load(folder, others[name])]
            self._saved = self._load(folder, without=self._unloadable)
        self.obstacle = self._find_obstacle(folder, added)

    def _load(self, folder: Path, without: list[str]) -> Language | None:
        """Load the pipeline without some components, and without its large models."""
        large = [name for name in self._ours if name != _MAPPER]
        with suppress(XposError):  # building again is how a damaged pipeline is mended
            return load_without_stray_words(folder, exclude=[*large, *without])
        return None

    def _find_obstacle(self, folder: Path, added: list[str]) -> str:
        if self._unloadable:
            return (
                f"your component {', '.join(self._unloadable)}, which cannot be loaded here. To "
                "keep it, import its code in Python, and call spacy_xpos.build from there"
            )
        changed = [name for name in added if name in OUR_COMPONENTS] + [
            name
            for name in self._ours
            if (then := self._mark.checksums.get(name)) is not None
            and learned_checksum(folder / name) not in (then, None)
            and not (name == _MAPPER and self._own_table())
        ]
        return f"the {changed[0]} that you trained or changed after the build" if changed else ""

    def carry_to(self, nlp: Language) -> list[str]:
        """Make the same changes to a newly built pipeline, and return a phrase for each."""
        kept = self._carry_meta(nlp)
        if self._saved:
            kept += self._carry_exceptions(self._saved, nlp)
            kept += self._carry_settings(nlp) + self._carry_components(self._saved, nlp)
        return kept

    def _carry_meta(self, nlp: Language) -> list[str]:
        old, before = self._meta, dict(nlp.meta)
        for key, value in old.items():
            is_default = key in before and value in ("", DEFAULT_META.get(key))
            if key not in _MODELS_META | _SHARED_META and not is_default:
                nlp.meta[key] = value
        ours = re.escape(default_description(old.get("xpos", {}).get("lang", "")))
        if old.get("description") and not re.fullmatch(
            rf"{ours}( It runs .*)?", old["description"]
        ):
            nlp.meta["description"] = old["description"]
        extra = [x for x in old.get("requirements", []) if not x.startswith("spacy_xpos")]
        nlp.meta["requirements"] = list(dict.fromkeys([*nlp.meta["requirements"], *extra]))
        # Each source that a build lists has a role.
        sources = [*sources_in(nlp.meta), *(x for x in sources_in(old) if not x.role)]
        licence = own_licence_in(old) or own_licence_in(nlp.meta)
        nlp.meta.update(licence_metadata(list(dict.fromkeys(sources)), licence))
        changed = [key for key, value in nlp.meta.items() if value != before.get(key)]
        return [f'meta["{key}"]' for key in changed]

    def _carry_exceptions(self, saved: Language, nlp: Language) -> list[str]:
        if not isinstance(nlp.tokenizer, Tokenizer):
            return []
        built, now = self._mark.exceptions, exceptions_of(nlp)
        # If we cannot tell which came from the job's own files, those have the last word.
        added = {
            text: words
            for text, words in exceptions_of(saved).items()
            if (text not in now if built is None else built.get(text) != words)
        }
        nlp.tokenizer.add_exceptions(added)
        return [f"{len(added):,} token exception(s)"] if added else []

    def _own_table(self) -> dict[str, str]:
        """Return the mapper's table if it is the user's. Ours is empty, or is for word classes."""
        if not (self._saved and _MAPPER in self._ours):
            return {}
        table = cast(Mapper, self._saved.get_pipe(_MAPPER)).state
        return table if table.keys() <= TO_UD.keys() else {}

    def _carry_settings(self, nlp: Language) -> list[str]:
        kept = []
        for name in (name for name in self._ours if name in nlp.pipe_names):
            config = dict(nlp.get_pipe_config(name))
            factory, state = config.pop("factory"), cast(StoredPipe, nlp.get_pipe(name)).state
            settings = {key: self._configs[name].get(key, config[key]) for key in config}
            if "table" in config:  # the state holds it too
                settings["table"] = config["table"]
            if settings != config:
                cast(StoredPipe, nlp.replace_pipe(name, factory, config=settings)).state = state
                kept.append(f"the settings of {name}")
        if (table := self._own_table()) and _MAPPER in nlp.pipe_names:
            mapper = cast(Mapper, nlp.get_pipe(_MAPPER))
            mapper.state = mapper.state | table
            kept.append(f"the table of {_MAPPER}")
        return kept

    def _carry_components(self, saved: Language, nlp: Language) -> list[str]:
        kept, previous = [], None
        if len(saved.vocab.vectors):
            for key in saved.vocab.vectors.key2row:
                if key in saved.vocab.strings:
                    nlp.vocab.strings.add(saved.vocab.strings[key])
            nlp.vocab.vectors = saved.vocab.vectors
            kept.append("the word vectors")
        nlp.vocab.lookups = saved.vocab.lookups
        for name in self._configs:
            if name not in OUR_COMPONENTS and name in saved.component_names:
                if name in nlp.component_names:  # from a predecessor, which still has its own
                    nlp.remove_pipe(name)
                place: dict[str, Any] = {"after": previous} if previous else {"first": True}
                nlp.add_pipe(name, source=saved, **place)
                kept.append(f"the component {name}")
            previous = name if name in nlp.component_names else previous
        # Only a checksum in the mark shows that the pipeline had one of ours. A job says for itself
        # whether it wants a parser.
        for name in sorted(self._mark.checksums.keys() - {*self._configs, _TAGGER, _PARSER}):
            if name in nlp.component_names and self._mark.checksums[name] is not None:
                nlp.remove_pipe(name)
                kept.append(f"the removal of {name}")
        for name in set(self._meta.get("disabled", ())) & set(nlp.pipe_names):
            nlp.disable_pipe(name)
        return kept


def exceptions_of(nlp: Language) -> dict[str, list[str]]:
    """Return the token exceptions of a pipeline, whichever of our tokenizers it has."""
    if isinstance(nlp.tokenizer, RuleTokenizer):
        return nlp.tokenizer.added_cases(nlp)
    return nlp.tokenizer.model.exceptions if isinstance(nlp.tokenizer, Tokenizer) else {}


def _component_configs(folder: Path) -> dict[str, dict[str, Any]]:
    """Return the config of each component, in order. A damaged pipeline has none."""
    try:
        config = load_config(folder / "config.cfg")
        return {name: config["components"][name] for name in config["nlp"]["pipeline"]}
    except Exception:  # the parser raises several kinds
        return {}
