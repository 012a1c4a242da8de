"""What is said of words: those of a sentence, and those that a user has listed."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

NO_GLOSS = "_"  # a person has said that our gloss is wrong, and has given no other
_LONGEST_GLOSS = 5  # words
_NOTE = re.compile(r"\([^()]*\)|\[[^][]*\]|‹[^‹›]*›|(?<=[^\W\d] )\d$")  # or a homograph's number
_STYLED = re.compile(r"\|\w+\{([^{}]*)\}")  # Toolbox marks a font so: |fv{word}
_QUOTES = re.compile(r"(?<!\w)[‘“]|[’”](?!\w)")


@dataclass
class Annotations:
    """A column for each kind of annotation, with a value for each word of a sentence."""

    tags: list[str | None] = field(default_factory=list)  # UD or coarse, or None for none
    lemmas: list[str] = field(default_factory=list)  # from here on, "" stands for none
    features: list[str] = field(default_factory=list)  # as in "Case=Nom|Number=Plur"
    glosses: list[str] = field(default_factory=list)
    heads: list[int | None] = field(default_factory=list)  # from 1, with 0 for the root
    relations: list[str] = field(default_factory=list)

    @classmethod
    def of_tags(cls, tags: list[str | None]) -> "Annotations":
        found = cls()
        for tag in tags:
            found.append(tag)
        return found

    def append(
        self,
        tag: str | None,
        lemma: str = "",
        features: str = "",
        gloss: str = "",
        head: int | None = None,
        relation: str = "",
    ) -> None:
        """Add the values of one more word."""
        self.tags.append(tag)
        self.lemmas.append(lemma)
        self.features.append(features)
        self.glosses.append(gloss)
        self.heads.append(head)
        self.relations.append(relation)


class Form(NamedTuple):
    """A word with whatever else is known of it. This is stored as a list."""

    word: str
    bits: int = 0  # the `tag_bits` with which the rest holds, or 0 for any
    lemma: str = ""  # it may be a stem, with a hyphen where more letters come: "-soma"
    features: str = ""
    gloss: str = ""


@dataclass(frozen=True)
class KnownForms:
    """What a user has given besides tags, the most trusted first. The field names are stored.

    Attributes:
        answers: Corrections from glossaries and from speakers. A later one overrules the others.
        labelled: Each token of the labelled sentences that has a lemma, features or a gloss.
        glossed: Each token of the texts with a gloss line.
        tables: The rows of tables that list all kinds of form alike, as UniMorph does.
        entries: The headwords of other dictionaries, and the few forms that those give.
        headwords: Those that come with no class.
    """

    answers: list[Form] = field(default_factory=list)
    labelled: list[Form] = field(default_factory=list)
    glossed: list[Form] = field(default_factory=list)
    tables: list[Form] = field(default_factory=list)
    entries: list[Form] = field(default_factory=list)
    headwords: list[str] = field(default_factory=list)

    @classmethod
    def from_data(cls, data: dict[str, list]) -> "KnownForms":
        forms = {name: list(map(Form._make, x)) for name, x in data.items() if name != "headwords"}
        return cls(**forms, headwords=data.get("headwords", []))


def is_stem(word: str) -> bool:
    """Return True if a word has a hyphen at its edge. Hyphens alone are a punctuation mark."""
    return "-" in word and word.strip("-") not in ("", word)


def short_gloss(gloss: str) -> str:
    """Return a gloss's first sense without its notes, or "" if that is a whole definition."""
    sense = re.split("[,;:]", _NOTE.sub(" ", _STYLED.sub(r"\1", gloss)))[0]
    words = _QUOTES.sub("", sense).replace("_", " ").split()
    if len(words) > _LONGEST_GLOSS or not any(map(str.isalnum, sense)):
        return ""
    text = " ".join(words)
    return text if "." in words[-1].strip(".") else text.strip(" .")  # as "U.S." keeps its stop


def features_text(features: dict[str, str]) -> str:
    """Return features as Universal Dependencies writes them."""
    return "|".join(f"{name}={features[name]}" for name in sorted(features, key=str.lower))


def parse_features(text: str) -> dict[str, str]:
    """Return the value of each feature. Anything that is not `Name=Value` is passed over."""
    parts = (item.partition("=") for item in text.split("|"))
    return {name: value for name, _, value in parts if name and value and "=" not in value}
