"""Finding the words in a headword, as a dictionary for people prints it.

    paa², kaa1, kaa (2)      a homograph number is not part of the word
    mtoto (wa-), kula [kula] nor is a note in brackets,
    kitabu (pl. vitabu)      unless it gives another form of the word
    (ku)soma                 brackets inside a word give a form with the letters, and one without
    kitabu, vitabu           a list gives each form
    -soma, ~soma, suk-       a stem is marked on the side where more letters come
    *gor                     FieldWorks marks a bound root so, which may have letters on both sides

A stem is returned with a hyphen on each such side.
"""

import regex

from ...text.annotations import is_stem

# A stem needs this many letters to say anything about the words that have it. A shorter form with
# a hyphen is more likely an affix.
SHORTEST_STEM = 3

_NEEDS_WORK = regex.compile(r"[(\[{,;/~*=–‐‑\p{N}]|^-|[-?!]$| (?:II|III|IV)$")
_LETTER = regex.compile(r"\p{L}")
_NOTE = regex.compile(r"(?<!\S)[(\[{]([^()\[\]{}]*)[)\]}](?![\p{L}\p{M}])|(?<=\s)/[^/]+/(?!\S)")
_ATTACHED = regex.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LIST_SEPARATOR = regex.compile(r"[,;](?!\d)|\s[/~]\s|(?<=[\p{L}\p{M}-]{3})/(?=[\p{L}\p{M}-]{3})")
_FORM_OF_LIST = regex.compile(r"(?:\([^()]{0,200}\)|[^,;])++")  # a comma in brackets parts nothing
_FORM_NAME = regex.compile(r"^(pl|sg|plur(al)?|sing(ular)?|also|or|var|fem|f)[.:]? +")
_HOMOGRAPH_NUMBER = regex.compile(
    r"^(?:[¹²³⁴-⁹](?=\p{L}))?"
    r"(?P<word>\P{N}*[\p{L}\p{M}'’-])"  # a word with other digits has tone numbers, or is a code
    r"(?:[¹²³⁴-⁹₁-₉]|[ _]?[0-9]| (?:II|III|IV))?$"
)
_STEM_MARKS = "-~–‐‑"
_MAX_HEADWORD_CHARACTERS = 200  # anything longer is a definition, in the wrong column


def words_of_headword(written: str) -> list[str]:
    """Return the words and the stems that a headword gives. There is at least one."""
    is_plain = written.isalpha() or not _NEEDS_WORK.search(written)
    if is_plain or len(written) > _MAX_HEADWORD_CHARACTERS or not _LETTER.search(written):
        return [written]
    # Square brackets and slashes hold a pronunciation, which only looks like another form.
    notes = [note[1] for note in _NOTE.finditer(written) if note[0].startswith("(")]
    first, *others = (part.strip() for part in _LIST_SEPARATOR.split(_NOTE.sub(" ", written)))
    if not _LETTER.search(first) or (others and " " in _bare(first)):
        return [written]  # a smiley, say, or a sentence with a comma
    forms = _with_and_without_options(first)
    listed = [_other_forms(other, forms[0], is_note=False) for other in others]
    if not all(listed) and " " not in written and "-" not in written:
        return [written]  # the comma is part of the word, as in the Greek "ό,τι"
    forms += [form for each in listed for form in each]
    for note in notes:
        for other in _LIST_SEPARATOR.split(note):
            forms += _other_forms(other.strip(), forms[0], is_note=True)
    return list(dict.fromkeys(forms))


def words_of_further_form(written: str, headword: str) -> list[str]:
    """Return the words in a field for a headword's plural, variants or other forms.

    Such a field often has only the affix that makes the form, as in "wa-". That gives no word.
    """
    parts = (part.strip() for part in _FORM_OF_LIST.findall(written))
    words = [word for part in parts if _LETTER.search(part) for word in words_of_headword(part)]
    has_stem = any(map(is_stem, words_of_headword(headword)))
    return [word for word in words if (has_stem or not is_stem(word)) and word.lower() != "n/a"]


def _with_and_without_options(form: str) -> list[str]:
    """Return a form without what it has in brackets, and with that if it is optional letters."""
    options = _ATTACHED.findall(form)
    are_letters = all(_LETTER.match(option) and not set(option) & set("-. ") for option in options)
    spellings = [_ATTACHED.sub("", form), *([_ATTACHED.sub(r"\1", form)] if are_letters else [])]
    return [_bare(spelling) for spelling in spellings if _LETTER.search(spelling)] or [form]


def _other_forms(written: str, first: str, *, is_note: bool) -> list[str]:
    """Return the words of a later item of a list or of a note, if it is a form of the first.

    Otherwise it is an affix ("wa-"), an article ("Hund, der"), a gloss or the like.
    """
    named_form = _FORM_NAME.sub("", written)
    if not _LETTER.search(named_form) or named_form.endswith("."):
        return []
    forms = _with_and_without_options(named_form)
    word, first_word = forms[0].lower(), first.lower()
    if " " in word or (is_stem(word) and not is_stem(first)):
        return []
    if named_form != written:
        return forms
    if is_note:  # it must end as the first form does, or start so, for most of that form's length
        shared = max(len(first_word) * 3 // 5, SHORTEST_STEM)
        is_form = word[:shared] == first_word[:shared] or word[-shared:] == first_word[-shared:]
    else:
        pairs = (word[start : start + 2] for start in range(len(word) - 1))
        is_form = len(word) > SHORTEST_STEM or any(pair in first_word for pair in pairs)
    return forms if is_form else []


def _bare(form: str) -> str:
    """Return one form without its homograph number, and with hyphens for its marks of a stem."""
    form = " ".join(form.split()).rstrip("?!") or form  # as a question word may be printed
    numbered = _HOMOGRAPH_NUMBER.match(form)
    if numbered and not numbered["word"].isupper():  # "CO2" and "A4" are not homographs
        form = numbered["word"]
    is_root = form.startswith("*") and form.count("*") == 1
    # "=" marks a clitic, which may be written as a word.
    letters = form.strip(_STEM_MARKS + "=" + "*" * is_root)
    if not letters:
        return form
    before, after = (is_root or mark in _STEM_MARKS for mark in (form[0], form[-1]))
    return "-" * before + letters + "-" * after
