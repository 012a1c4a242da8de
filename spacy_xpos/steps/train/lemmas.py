"""Learning a pipeline's lemmatizer, once its tagger is trained."""

from collections.abc import Mapping

import numpy as np

from ...constraints.calibration.shipped import holding_out
from ...lemmas.learning import learn_lemmas
from ...lemmas.learning.chooser import shipped_choosers
from ...lemmas.learning.translations import Translations
from ...lemmas.model import LemmaModel
from ...models.chain.model import Chain
from ...runtime.progress import announce
from ...text.annotations import KnownForms
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...text.private_words import PrivateWords
from ...text.tags import TO_UD, UD_TAGS
from ..methods import Method
from ..translate_words import translate_words
from ..work.folder import WorkFolder
from ..work.outputs import TRANSLATIONS
from ..work.prepared import PreparedCorpus


def lemmas_of_job(
    work: WorkFolder,
    prepared: PreparedCorpus,
    method: Method,
    tagger: Chain,
    private: frozenset[str],
) -> LemmaModel:
    """`private` has the keys of the words that the pipeline must not hold."""
    path = work.path(TRANSLATIONS)
    linked = work.load(TRANSLATIONS) if path.exists() else None
    text, known = prepared.text.first.target, prepared.known
    if not (linked and linked.is_of(text)):  # one who runs the steps by hand may not know that one
        translate_words(work, method)
        linked = work.load(TRANSLATIONS)
    whole = Corpus.joined([text, known.labelled]) if len(known.labelled) else text
    return lemmas_of_text(
        prepared.job.lang, whole, tagger, private, linked, known.forms, known.lexicon
    )


def lemmas_of_text(
    lang: str,
    text: Corpus,
    tagger: Chain,
    private: frozenset[str],
    linked: Translations | None = None,
    given: KnownForms | None = None,
    lexicon: Lexicon | None = None,
    table: Mapping[str, str] | None = None,
) -> LemmaModel:
    """`table` has the universal tag of each of the tagger's labels, if they are its own."""
    announce("  Learning lemmas and glosses")
    return learn_lemmas(
        text,
        universal_labels(tagger, table)[tagger.predict(text)],
        holding_out(lang, shipped_choosers()),
        linked=linked or Translations(),
        given=given or KnownForms(),
        lexicon=lexicon or Lexicon(),
        clitics=tagger.clitics,
        is_private=PrivateWords(private),
    )


def universal_labels(tagger: Chain, table: Mapping[str, str] | None = None) -> np.ndarray:
    """Return the position in `UD_TAGS` of each of a tagger's labels."""
    universal = (TO_UD.get((table or {}).get(label, label), "X") for label in tagger.labels)
    return np.array(list(map(UD_TAGS.index, universal)))
