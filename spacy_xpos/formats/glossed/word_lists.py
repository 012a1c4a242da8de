"""Reading the glosses of a dictionary. Each sense is yielded as a sentence of one word."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..dictionary.headwords import words_of_headword
from ..io.tables import HEADER_SEARCH_ROWS, Table
from ..io.text import Text
from ..io.xml import elements
from ..languages.gloss_languages import in_language, is_gloss_heading, main_source
from ..languages.text_sample import TextSample
from ..languages.writing_systems import choose_writing_system
from .sentence import GlossedSentence

_WORD_HEADING = re.compile(
    r"word|lex[eè]m|form|lemm|entry|vernacul|^(mot|pala[bv]ra|kata|слово)s?$", re.IGNORECASE
)
_HEADWORD = re.compile(r"\\(?:lx|se)\s+(.*)")
# MDF's and FieldWorks's markers for a gloss or definition, in English and in a national language.
_MEANINGS = [
    re.compile(rf"\\([gd])(?:{x})\s+(.*)", re.IGNORECASE) for x in ("e|_eng?", r"n|_(?!eng?\b)\w+")
]


def read_gloss_table(table: Table) -> Iterator[GlossedSentence]:
    """Yield a table's rows. Without headings, it must have two columns, of words and of glosses."""
    rows = [(line, cells) for line, cells in table.rows if any(cells)]
    word, gloss = 0, 1
    for number, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        found = [n for n, cell in enumerate(cells) if is_gloss_heading(cell, table.file.lang)]
        if found and len(cells) > 1:
            gloss, others = found[0], [n for n in range(len(cells)) if n != found[0]]
            word = next((n for n in others if _WORD_HEADING.search(cells[n])), others[0])
            rows = rows[number + 1 :]
            break
    else:
        rows = [(line, cells) for line, cells in rows if len(list(filter(None, cells))) == 2]
    return _senses((n, x[word], x[gloss]) for n, x in rows if len(x) > max(word, gloss))


def read_toolbox_glosses(text: Text) -> Iterator[GlossedSentence]:
    """Yield the glosses of a lexicon with MDF's markers, in the language that has the most."""
    english, national = (_toolbox_senses(text, marker) for marker in _MEANINGS)
    return _senses(national if len(national) > len(english) else english)


def _toolbox_senses(text: Text, marker: re.Pattern[str]) -> list[tuple[int, str, str]]:
    """Return each word's glosses, or its definitions if it has none."""
    found: dict[str, list[tuple[int, str, str]]] = {"g": [], "d": []}
    headword = ""
    for number, line in text.lines():
        if match := _HEADWORD.match(line.strip()):
            headword = match[1]
        elif match := marker.match(line.strip()):
            found[match[1].lower()].append((number, headword, match[2]))
    glossed = {word for _, word, _ in found["g"]}
    return sorted(found["g"] + [each for each in found["d"] if each[1] not in glossed])


def read_lift_glosses(text: Text) -> Iterator[GlossedSentence]:
    """Yield the senses of a LIFT file that have a gloss, or else a definition."""
    by_system = defaultdict(list)
    languages: set[str] = set()
    for line, entry in elements(text, "entry"):
        is_affix = entry.xpath("trait[@name='morph-type' and contains(@value, 'fix')]")
        for sense in () if is_affix or entry.get("dateDeleted") else entry.iterfind("sense"):
            glosses = [*sense.iterfind("definition/form"), *sense.iterfind("gloss")]
            texts = {each.get("lang", ""): "".join(each.itertext()) for each in glosses}
            languages.update(texts)
            for form in (*entry.iterfind("lexical-unit/form"), *entry.iterfind("citation/form")):
                headword = "".join(form.itertext()).strip()
                by_system[form.get("lang", "")].append((line, headword, texts))
    forms = {system: [word for _, word, _ in senses] for system, senses in by_system.items()}
    senses = by_system[choose_writing_system(forms, languages, text.file.lang, TextSample())]
    lang = main_source((texts for _, _, texts in senses), text.file.lang)
    return _senses((line, word, in_language(texts, lang)) for line, word, texts in senses)


def _senses(senses: Iterable[tuple[int, str, str]]) -> Iterator[GlossedSentence]:
    """Yield each word in each headword with its gloss. Affixes and phrases are passed over."""
    for line, headword, gloss in senses:
        for word in words_of_headword(headword.strip()):
            if word and " " not in word and word == word.strip("-"):
                yield GlossedSentence(line, [word], [gloss])
