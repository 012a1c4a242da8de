"""Which further data would help a build most. `benchmarks additions` measures the order."""

from typing import Any

from ..about import FEW_PAIRS


def helpful_additions(details: dict[str, Any]) -> list[str]:
    """Return advice on each kind of data that a build lacks, the most helpful first."""
    kinds, pairs = details["kinds"], sum(bitext["used"] for bitext in details["bitexts"])
    is_labelled = details["labelled_sentences"] > 0
    advice = {
        "Fifty sentences that a speaker corrects on the page of `review`.": not is_labelled,
        "The gloss line of your texts, if they have a gloss under each word. Give the FLExText or "
        "Toolbox file under `glossed`.": pairs and "glossed" not in kinds,
        "The texts that you mean to tag, with no translation, under `monolingual`. They help most "
        "where they are spelled otherwise than the translation.": (
            pairs and "monolingual" not in kinds
        ),
        "Free translations of your untranslated texts, as one more entry of `bitexts`.": (
            "monolingual" in kinds
        ),
        "A Testament or another long translation. It helps with new texts, and less with the "
        "sentences that you have translated already.": pairs < FEW_PAIRS,
    }
    return [text for text, applies in advice.items() if applies]
