"""What a model was learned from, with the licence and the credit of each piece.

A licence is kept as the text that somebody wrote, and is passed on unchanged.
"""

from dataclasses import dataclass
from typing import Any

from ...sources.table import ENGLISH, BuiltInSource

UNKNOWN_LICENCE = "unknown"  # what is shown in place of a licence that nobody stated
# How a pipeline's licence field starts if we wrote it. Stored pipelines are recognized by it.
NO_OWN_LICENCE = "No licence of its own is stated."


@dataclass(frozen=True)
class DataSource:
    """A file or a model that something was learned from. The field names are stored.

    Attributes:
        name: A file's name without its folder, or a model's name. A wheel does not show the
            name of a user's file: see `credits.without_file_names`.
        licence: The licence as it was stated, or "" if it is unknown.
        credit: Whom to credit, or "".
        role: What it was used as, such as "dictionary".
        url: Where it is published, or "".
    """

    name: str
    licence: str = ""
    credit: str = ""
    role: str = ""
    url: str = ""

    def as_meta(self) -> dict[str, str]:
        """Return this as an entry of a pipeline's `meta["sources"]`: spaCy's keys, and `role`."""
        return {
            "name": self.name,
            "url": self.url,
            "license": self.licence or UNKNOWN_LICENCE,
            "author": self.credit,
            "role": self.role,
        }


# The shipped models. data/README.md says more about each.
_SHIPPED_LICENCE = "CC BY-SA 4.0"
ENGLISH_TAGGER = DataSource(
    name="spacy_xpos's English tagger, trained on UD English EWT",
    licence=_SHIPPED_LICENCE,
    credit="Natalia Silveira, Timothy Dozat, Marie-Catherine de Marneffe, Samuel Bowman, "
    "Miriam Connor, John Bauer, Christopher D. Manning and the treebank's other contributors",
    role="source tagger",
    url="https://github.com/UniversalDependencies/UD_English-EWT",
)
CALIBRATION = DataSource(
    name="spacy_xpos's calibration",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks, NTREX-128, FLORES, eBible, "
    "Tatoeba and Wiktionary",
    role="calibration",
    url="https://universaldependencies.org",
)
LEMMA_CHOOSER = DataSource(
    name="spacy_xpos's chooser of lemmas",
    licence=_SHIPPED_LICENCE,
    credit=CALIBRATION.credit,
    role="lemmas",
    url="https://universaldependencies.org",
)
PARSING_NETWORKS = DataSource(
    name="spacy_xpos's networks for parsing",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks, NTREX-128, FLORES and eBible",
    role="trees",
    url="https://universaldependencies.org",
)
PROFILES = DataSource(
    name="spacy_xpos's source profiles",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks and the World Atlas of Language "
    "Structures",
    role="tag map",
    url="https://universaldependencies.org",
)
HEAD = DataSource(
    name="spacy_xpos's head for XLM-R",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks",
    role="encoder's head",
    url="https://universaldependencies.org",
)
JUDGE = DataSource(
    name="spacy_xpos's trust in encoders",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks, NTREX-128, FLORES, eBible and "
    "Wiktionary",
    role="calibration",
    url="https://universaldependencies.org",
)
# The licence and the authors of the encoder for which we ship a head. Of others, we know neither.
_KNOWN_ENCODERS = {"FacebookAI/xlm-roberta-base": ("MIT", "Conneau et al. (2020), Facebook AI")}
# Release 0.1.0 listed no sources, and its networks were partly learned from non-commercial data.
NETWORKS_OF_FIRST_RELEASE = DataSource(
    name="spacy_xpos 0.1.0's calibration or source profiles",
    licence="CC BY-NC-SA 4.0",
    credit="The contributors to Universal Dependencies treebanks, MasakhaPOS and the World Atlas "
    "of Language Structures",
    role="calibration or tag map",
)
UNRECORDED = DataSource("Data of which there is no record", role="training data")


def encoder_source(name: str, revision: str) -> DataSource:
    """Describe a pretrained encoder. One from a folder has no revision."""
    if not revision:
        return DataSource(name, role="encoder")
    licence, credit = _KNOWN_ENCODERS.get(name, ("", ""))
    url = f"https://huggingface.co/{name}/tree/{revision}"
    return DataSource(f"{name}, revision {revision}", licence, credit, "encoder", url)


def has_public_name(source: DataSource) -> bool:
    """Return whether a source is named as a published work, and not by a user's file or folder.

    One with no role is not from a build: its name is what somebody wrote in order to publish it.
    """
    ours = NETWORKS_OF_FIRST_RELEASE.name, UNRECORDED.name
    return bool(source.url) or not source.role or source.name in ours


def own_licence_in(meta: dict[str, Any]) -> str:
    """Return the licence that a pipeline's owner chose for it, or "" if there is none."""
    licence = str(meta.get("license") or "")
    return "" if licence.startswith(NO_OWN_LICENCE) else licence


def sources_in(meta: dict[str, Any]) -> list[DataSource]:
    """Return the sources in a pipeline's metadata."""
    listed = meta.get("sources") or []
    entries = listed if isinstance(listed, list) else [listed]
    # spaCy allows a source to be a name alone.
    return [_source_in_meta(x if isinstance(x, dict) else {"name": x}) for x in entries]


def _source_in_meta(entry: dict[str, Any]) -> DataSource:
    name, licence, credit, role, url = (
        str(entry.get(key) or "") for key in ("name", "license", "author", "role", "url")
    )
    return DataSource(name, stated_licence(licence), credit, role, url)


def stated_licence(licence: str) -> str:
    """Return a licence as `DataSource` holds it."""
    return "" if licence.lower() == UNKNOWN_LICENCE else licence


def built_in_tagger(source: BuiltInSource) -> DataSource:
    """Describe the model of a built-in source language."""
    if source == ENGLISH:
        return ENGLISH_TAGGER
    return DataSource(
        name=f"spacy_xpos's {source.name} tagger, trained on {source.trained_on}",
        licence=_SHIPPED_LICENCE,
        credit="The contributors to those treebanks, NTREX-128, FLORES, eBible, Tatoeba and "
        "Wiktionary",
        role="source tagger",
        url="https://universaldependencies.org",
    )
