"""Reading the short tagged sentences in `source_examples`, which are one to a line:

    Dis/VERB -moi/PRON l'/DET heure/NOUN du=de/ADP+le/DET repas/NOUN .

A token with no tag is punctuation, and one with "=" stands for several words. There is no space
before a hyphen or a closing mark, nor after an apostrophe or an opening mark.
"""

from pathlib import Path

from spacy_xpos.formats.tagged.conll_rows import Surface
from spacy_xpos.formats.tagged.treebank import Sentence

_FOLDER = Path(__file__).parent / "source_examples"


def written_examples(lang: str) -> list[Sentence]:
    """Return a language's sentences, or none if it has no file."""
    path = _FOLDER / f"{lang}.txt"
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return [parse_example(line) for line in lines if not line.startswith("#")]


def parse_example(line: str) -> Sentence:
    sentence = Sentence(line=0)
    multiwords, unspaced = {}, []
    for token in line.split():
        form, _, parts = token.rpartition("=")
        before = len(sentence.words)
        if before and (token[0] in "-.,:;?!" or sentence.words[-1][-1] in "'¿¡"):
            unspaced.append(before)
        for word, _, tag in (part.partition("/") for part in parts.split("+")):
            sentence.words.append(word)
            sentence.annotations.append(tag or "PUNCT")
        if form:
            multiwords[before + 1] = len(sentence.words), form
    sentence.surface = Surface("", multiwords, tuple(unspaced))
    return sentence
