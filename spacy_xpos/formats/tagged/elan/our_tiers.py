"""Telling whether anyone has changed the tiers that `tag` added. The header has their checksum."""

import hashlib

from ...io.xml import Element

OUR_PREFIX = "xpos-"
CHECKSUM = "spacy_xpos tiers v1: "  # the start of a property's name, which ends in a tier's


def our_names(label: str) -> set[str]:
    return {f"{OUR_PREFIX}{kind}@{label}" for kind in ("words", "pos", "lemma", "gloss")}


def unchanged_tiers(root: Element, transcription: str = "") -> list[Element]:
    """Return the tiers that are as we wrote them, with nothing below: all, or a transcription's."""
    tiers, found = root.findall("TIER"), []
    for note in root.iterfind("HEADER/PROPERTY"):
        name = note.get("NAME", "")
        if name == CHECKSUM + transcription or (not transcription and name.startswith(CHECKSUM)):
            written, _, label = (note.text or "").partition(" ")
            names = our_names(label)
            ours = [x for x in tiers if x.get("TIER_ID") in names]
            has_more = any(x.get("PARENT_REF") in names for x in tiers if x not in ours)
            found += ours if checksum(ours) == written and not has_more else []
    return found


def checksum(tiers: list[Element]) -> str:
    """ELAN may put tiers and annotations in another order as it saves, so that does not count."""
    values = sorted(
        (
            tier.get("TIER_ID"),
            each.get("ANNOTATION_REF", ""),
            each.findtext("ANNOTATION_VALUE") or "",
        )
        for tier in tiers
        for each in tier.iterfind("ANNOTATION/*")
    )
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]
