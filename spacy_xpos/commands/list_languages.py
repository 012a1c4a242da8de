"""The command `fetch --list`: what there is to fetch."""

from ..fetching.catalogue import CORPORA, Variety
from ..fetching.lookup import all_varieties, matching_varieties, name_of


def list_languages(lang: str | None = None) -> str:
    """Describe the public translations that `fetch` knows. This needs no network.

    Args:
        lang: A code or an English name, to see each of that language's files with its licence.
            Without one, the result has a line for each language.

    Returns:
        Text for a person to read.

    Raises:
        XposError: If there is no text for `lang`.

    Example:
        >>> import spacy_xpos
        >>> print(spacy_xpos.list_languages("Tahitian"))
        ty  Tahitian
          newstest2019-ref.tah.txt (NTREX-128, 1,997 sentences): CC BY-SA 4.0
    """
    if lang:
        return "\n".join(
            f"{variety.tag}  {name_of(variety)}"
            + "".join(f"\n  {text.describe()}" for text in variety.texts())
            for variety in matching_varieties(lang)
        )
    lines = [f"{each.tag:9} {name_of(each):42} {_corpora(each)}" for each in all_varieties()]
    legend = "* Not openly licensed. ? A text's language or licence is in doubt."
    return "\n".join([*lines, legend, "`fetch --list LANG` shows the terms."])


def _corpora(variety: Variety) -> str:
    is_open: dict[str, bool] = {}
    for text in variety.texts():
        title = CORPORA[text.corpus].title
        is_open[title] = is_open.get(title, False) or text.is_open
    doubtful = {CORPORA[text.corpus].title for text in variety.texts() if text.doubt}
    return ", ".join(x + "*" * (not is_open[x]) + "?" * (x in doubtful) for x in is_open)
