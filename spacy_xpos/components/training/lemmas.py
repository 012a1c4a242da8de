"""Teaching a lemmatizer from the reference Docs of spaCy's examples."""

from collections.abc import Iterable, Iterator

from spacy.tokens import Doc

from ...lemmas.edits import key_of
from ...lemmas.learning.features import learn_features
from ...lemmas.learning.known import Known
from ...lemmas.learning.rules import lemmatizer_of
from ...lemmas.model import LemmaModel
from ...text.annotations import Form, KnownForms
from ...text.lexicon import Lexicon
from ...text.private_words import is_contact
from ...text.tags import TO_UD, tag_bits


def learn_from_docs(docs: Iterable[Doc]) -> LemmaModel:
    known = Known(KnownForms(labelled=list(_forms(docs))), Lexicon())
    lemmas: dict[str, dict[str, str]] = {}
    for (key, tag), lemma in known.lemmas.items():
        lemmas.setdefault(tag, {})[key] = lemma
    return LemmaModel(lemmatizer_of(lemmas), learn_features(known))


def add_docs(model: LemmaModel, docs: Iterable[Doc]) -> None:
    """Put those of the Docs' words into a model's tables that it would otherwise get wrong."""
    known = Known(KnownForms(labelled=list(_forms(docs))), Lexicon())
    for (key, tag), form in known.each_reading(known.forms.labelled):
        lemma = known.lemmas.get((key, tag))
        if lemma and key_of(lemma) != key_of(model.lemmatizer(form.word, tag)):
            model.lemmatizer.lemmas.setdefault(tag, {})[key] = lemma
        if form.features and form.features != model.features(key, tag):
            model.features.known.setdefault(tag, {})[key] = form.features


def _forms(docs: Iterable[Doc]) -> Iterator[Form]:
    for token in (token for doc in docs for token in doc):
        tag = TO_UD.get(token.pos_ or token.tag_)
        lemma = "" if token.lemma_ == "_" else token.lemma_
        if (lemma or token.morph) and not is_contact(token.text):
            yield Form(token.text, tag_bits([tag]) if tag else 0, lemma, str(token.morph))
