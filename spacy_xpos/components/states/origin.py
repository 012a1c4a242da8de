"""What a tagger takes along into another pipeline: its language, its credits and what it needs.

spaCy copies no metadata with a sourced component, and the licences of its sources may ask for
credit. An *origin* has the keys "lang", "sources" and "requirements" of a pipeline's metadata.
"""

import re
from dataclasses import replace
from typing import Any

from ...formats.release.credits import without_file_names
from ...formats.release.sources import DataSource, has_public_name, sources_in
from ...formats.release.unrecorded import upgrade_meta

_NO_LANGUAGE = "xx"


def origin_of(meta: dict[str, Any]) -> dict[str, Any]:
    """Return the origin of a built pipeline's tagger. It is passed on, so it names no file."""
    # Only our own requirement is kept, for its extras. `package` gives it a version.
    ours = [text for text in meta.get("requirements", []) if text.startswith("spacy_xpos")]
    return {
        "lang": meta["lang"],
        "sources": [
            source.as_meta() for source in without_file_names(sources_in(upgrade_meta(meta)))
        ],
        "requirements": [re.split("[<>=!~@; ]", text)[0] for text in ours],
    }


def add_origin(meta: dict[str, Any], origin: dict[str, Any]) -> None:
    """Give a pipeline's metadata whatever it lacks of the origin of one of its taggers."""
    if meta["lang"] == _NO_LANGUAGE:
        meta["lang"] = origin["lang"]
    stated = meta.get("requirements") or []
    if not any(text.replace("-", "_").startswith("spacy_xpos") for text in stated):
        meta["requirements"] = [*stated, *origin["requirements"]]
    if origin.get("is_tuned") and "xpos" in meta:  # its figures are of the tagger before that
        meta.pop("performance", None)
        meta["xpos"] |= {"estimated_accuracy": None, "estimate_note": "It has been fine-tuned."}
    own = sources_in(meta)
    known = list(map(_unnumbered, without_file_names(own)))
    missing = [source for source in sources_in(origin) if _unnumbered(source) not in known]
    meta["sources"] = [source.as_meta() for source in (*own, *missing)]


def _unnumbered(source: DataSource) -> DataSource:
    """Drop a name such as "Translation 2", whose number depends on the list that it is in."""
    return source if has_public_name(source) else replace(source, name="")
