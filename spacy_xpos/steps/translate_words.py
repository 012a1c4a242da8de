"""The `translate-words` step: summing up each word's links, from which lemmas and glosses come.

Reads: corpus.npz and links.npz. The first shard shows all but the rarest words.
Writes: translations.npz.
Method section: none.
"""

from collections.abc import Callable

from ..alignment.parallel_text import Source
from ..lemmas.learning.rules import lemmatizer_of
from ..lemmas.learning.translations import sum_translations
from ..sources.table import built_in_source
from .methods import Method
from .prepare.sources.models import source_model
from .work.folder import WorkFolder
from .work.outputs import ALIGNED, PREPARED, TRANSLATIONS


def translate_words(work: WorkFolder, method: Method) -> None:
    """Run the `translate-words` step."""
    first, links = work.load(PREPARED).text.first, work.load(ALIGNED).links
    # A method that projects no tags leaves the text unaligned.
    sources = [(x, each, lemmatizer_for(x)) for x, each in zip(first.sources, links, strict=False)]
    work.save(TRANSLATIONS, sum_translations(first.target, sources))


def lemmatizer_for(source: Source) -> Callable[[str, str], str]:
    """Return ours for a built-in source, unless the user's files have given its lemmas."""
    built_in = None if source.lemmas else built_in_source(source.lang)
    return source_model(built_in).lemmatizer if built_in else lemmatizer_of(source.lemmas)
