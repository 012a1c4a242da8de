"""What the reader of a dictionary format is given, and what it yields."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ...sources.table import ENGLISH
from ..io.reading import Reading
from ..languages.text_sample import TextSample
from ..tagsets.tag_names import TagNames


class Details(NamedTuple):
    """What an entry says of a word besides its class. Each may be ""."""

    headword: str = ""  # as the dictionary writes it
    features: str = ""  # those of Universal Dependencies
    gloss: str = ""


# A line number, a word, one label for it as the dictionary writes it, and any details. The label is
# "" if the word has none. This is a plain tuple for speed, since there can be millions of entries.
Entry = tuple[int, str, str, Details | None]

AFFIX = "affix"  # the label to give a form that the format itself marks as an affix
# The label to give a whole entry that has no class. The word may then have any, whatever other
# entries with the same spelling say.
UNCLASSED = "?"


class Role(Enum):
    """What a dictionary's lemmas show."""

    HEADWORDS = auto()  # it has few inflected forms, such as plurals
    TABLE = auto()  # it lists all kinds of form alike
    CORRECTIONS = auto()  # a person has corrected our draft of these words


@dataclass
class Context:
    """What a reader may need besides the file.

    Attributes:
        lang: The language whose words are wanted.
        tag_names: For telling whether a label is known. The reader does not translate labels.
        sample: Some text in that language. It may be empty.
        reading: The record, whose `kind` the reader may add to.
        gloss_lang: The language whose glosses are wanted, if there is a choice.
        marked_lang: The reader sets this if the file says that its words are in another language.
        role: The reader sets this if the file is more than a list of headwords.
    """

    lang: str
    tag_names: TagNames
    sample: TextSample
    reading: Reading
    gloss_lang: str = ENGLISH.lang
    marked_lang: str = ""
    role: Role = Role.HEADWORDS
