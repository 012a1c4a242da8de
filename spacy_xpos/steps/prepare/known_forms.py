"""Gathering the lemmas, features and glosses that a job's files give for the target's words."""

from collections.abc import Iterable, Iterator
from functools import cache

from ...formats.dictionary import Dictionary, Role
from ...formats.glossed import Glossed
from ...formats.tagged.treebank import Sentence
from ...models.spellings.respeller import Respeller
from ...sources.table import ENGLISH, built_in_source
from ...text.annotations import Form, KnownForms, short_gloss
from ...text.language_codes import same_language
from .glosses import gloss_reader, language_of_glosses
from .inputs import Inputs
from .sources.recognition import Vocabulary


def known_forms(inputs: Inputs) -> KnownForms:
    """`inputs` must have given its first batch."""

    def listed(role: Role) -> list[list[Form]]:
        return [_forms_of(x, inputs) for x in inputs.dictionaries if x.role is role]

    texts, lexicons = (
        [x for x in inputs.glossed if x.is_running_text == flag] for flag in (True, False)
    )
    unclassed = [word for each in lexicons for x in each.sentences for word in x.words]

    def gathered(parts: Iterable[Iterable[Form]]) -> list[Form]:
        forms = [form for part in parts for form in part]
        return forms + (list(_respelled(forms, inputs.respeller)) if inputs.respeller else [])

    return KnownForms(
        answers=gathered([*listed(Role.CORRECTIONS), *(x.forms for x in inputs.corrections)]),
        labelled=gathered(map(_tokens_of, inputs.labelled)),
        glossed=gathered(map(_glossed_words, texts)),
        tables=gathered(listed(Role.TABLE)),
        entries=gathered([*listed(Role.HEADWORDS), *map(_glossed_words, lexicons)]),
        headwords=list(dict.fromkeys([*inputs.headwords, *unclassed])),
    )


def _forms_of(dictionary: Dictionary, inputs: Inputs) -> list[Form]:
    """A stem that has no headword is its own lemma. Definitions in the language are no glosses."""
    forms, source = dictionary.forms, built_in_source(inputs.gloss_lang)
    is_corrected = dictionary.role is Role.CORRECTIONS
    if source and not is_corrected and (glosses := [form.gloss for form in forms if form.gloss]):
        found = Vocabulary(glosses).source(source)
        if not found or same_language(found.lang, inputs.manifest.lang):
            forms = [form._replace(gloss="") for form in forms]
    cited = {form.word for form in forms if form.lemma}
    return forms + [Form(x, bits, x) for x, bits in dictionary.stems.items() if x not in cited]


def _tokens_of(sentence: Sentence) -> Iterator[Form]:
    notes = sentence.annotations
    glosses = [gloss and short_gloss(gloss) for gloss in notes.glosses]
    columns = sentence.words, sentence.tag_bits, notes.lemmas, notes.features, glosses
    return (Form(*token) for token in zip(*columns, strict=True) if any(token[2:]))


def _glossed_words(glossed: Glossed) -> Iterator[Form]:
    """Yield each word with the stem of its gloss: "know" for "know-PST". Mere labels stay."""
    reader = gloss_reader(language_of_glosses(glossed) or ENGLISH, {})
    stem_of = cache(lambda word, x: short_gloss(" ".join(reader.parts(word, x).stem) or x))
    for sentence in glossed.sentences:
        for word, gloss in zip(sentence.words, sentence.glosses, strict=True):
            if gloss:
                yield Form(word, gloss=stem_of(word, gloss))


def _respelled(forms: list[Form], respeller: Respeller) -> Iterator[Form]:
    """Yield those that have the other spelling in the main one, as the job's text has them."""
    for form in forms:
        word, odds = respeller.of_word(form.word)
        if odds > 0 and word != form.word:
            yield form._replace(word=word, lemma=form.lemma and respeller.of_word(form.lemma)[0])
