"""Which further data would help a build most. `benchmarks additions` measures the order."""

from typing import Any

from ...about import FEW_PAIRS

_FEWEST_PAIRS = 100


def needs_translation(details: dict[str, Any]) -> bool:
    """Return whether a build has so little to go on that a long translation should come first."""
    return _pairs(details) < _FEWEST_PAIRS and not details["labelled_sentences"]


def helpful_additions(details: dict[str, Any]) -> list[str]:
    """Return advice on each kind of data that a build lacks, the most helpful first."""
    kinds, pairs, is_bare = details["kinds"], _pairs(details), needs_translation(details)
    translation = "A Testament or another long translation, with `--source` and `--target`."
    advice = [
        (is_bare, translation),
        (
            not details["labelled_sentences"],
            "Fifty sentences that a speaker corrects on the page that `review` writes.",
        ),
        (
            "glossed" not in kinds,
            "The gloss line of your texts, if they have a gloss under each word. Give the FLExText "
            "or Toolbox file with `--glossed`, even if it is your bitext too.",
        ),
        (
            pairs >= FEW_PAIRS and "monolingual" not in kinds,
            "The texts that you mean to tag, with `--monolingual`. They need no translation, and "
            "help most where they have another spelling.",
        ),
        (
            "monolingual" in kinds,
            "Free translations of your untranslated texts, with `--source` and `--target`.",
        ),
        ("dictionaries" not in kinds, "A dictionary that has word classes, with `--dictionary`."),
        (
            pairs < FEW_PAIRS and not is_bare,
            f"{translation} It helps with new texts more than with those that you have given.",
        ),
    ]
    return [text for applies, text in advice if applies]


def _pairs(details: dict[str, Any]) -> int:
    return sum(bitext["used"] for bitext in details["bitexts"])
