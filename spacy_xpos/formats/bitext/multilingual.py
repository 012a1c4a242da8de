"""Making a bitext from records that each have one text in any number of languages.

TMX, XLIFF and interlinear text are of this kind. `varieties` chooses which of their codes are read.
"""

from collections import Counter, defaultdict

from ...text.language_codes import same_language
from ..io.files import File
from ..languages.gloss_languages import function_word_share
from ..tagged.utterances import UNSTATED, Utterance
from .labels import MissingLanguageError
from .pairs import Bitext
from .varieties import choose_varieties

Record = tuple[int, dict[str, str]]  # its line, and its texts by the code of their language


def pair_records(
    file: File, kind: str, records: list[Record], source_lang: str, lang: str
) -> Bitext:
    """Take one pair from each record. A side that the record lacks is empty.

    A record that has a side only in a variety that is not read is left out, and counted.

    Raises:
        XposError: If no record has text in one of the two languages.
    """
    bitext = Bitext.empty(file, kind)
    counts = Counter(code for _, texts in records for code in texts)
    sides = [
        (side_lang, choose_varieties(file, counts, side_lang, key, bitext.reading))
        for side_lang, key in ((source_lang, "source_lang"), (lang, "lang"))
    ]
    for line, texts in records:
        pair, other_varieties = [], []
        for side_lang, codes in sides:
            pair.append(next((texts[code] for code in codes if code in texts), ""))
            if not pair[-1]:
                other_varieties += [code for code in texts if same_language(code, side_lang)]
        if other_varieties:
            bitext.reading.skip(f"only in another variety ({other_varieties[0]})", line)
            pair = ["", ""]  # it keeps its place, for the sake of any given links
        bitext.add(line, *pair)
    return bitext


def pair_utterances(
    file: File, kind: str, utterances: list[Utterance], source_lang: str, lang: str
) -> Bitext:
    """Pair each utterance with its free translation.

    If none is marked as being in `source_lang`, one whose language is not stated is taken for it.
    """
    by_key = defaultdict(list)
    for key, text in (item for each in utterances for item in each.translations.items()):
        by_key[key].append(text)
    if not by_key:
        problem = (
            f"this has no free translations ({kind}). If they are in another file, give the two as "
            "`source` and `target`. If there are none, give it as `monolingual`."
        )
        raise MissingLanguageError(file.error(None, problem))
    codes = {key: key for key in by_key if not key.startswith(UNSTATED)}
    unstated = [key for key in by_key if key not in codes]
    if unstated and not any(same_language(code, source_lang) for code in codes):
        best = max(unstated, key=lambda key: function_word_share(by_key[key], source_lang))
        codes[best] = source_lang
    records = [
        (
            each.line,
            {codes[key]: text for key, text in each.translations.items() if key in codes}
            | ({lang: each.text} if each.text else {}),
        )
        for each in utterances
    ]
    bitext = pair_records(file, kind, records, source_lang, lang)
    bitext.reading.may_slip = False
    return bitext
