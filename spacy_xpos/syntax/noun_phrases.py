"""Finding the *chunks* of a sentence: each noun, name or pronoun, with its simple modifiers.

A chunk has no adposition, no clause and no other chunk in it. Both functions take UD's names, and
return the start and the end of each chunk, in order.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence

MODIFIERS = ("DET", "ADJ", "NUM")
_NOUNS = ("NOUN", "PROPN")
_NOMINALS = (*_NOUNS, "PRON")
_INSIDE = {"amod", "clf", "compound", "det", "fixed", "flat", "goeswith", "nummod"}
# A modifier may be on its less usual side, if that has this share and no noun is on the other.
_LEAST_SHARE = 0.15


def chunks_of_tags(
    tags: Sequence[str], before: Mapping[str, float], starts: Container[int] = ()
) -> list[tuple[int, int]]:
    """`before` has the share of each of the `MODIFIERS` that comes before its noun.

    No chunk reaches across the `starts` of sentences.
    """

    def modifies(place: int, step: int) -> bool:
        if tags[place] not in before or place + (step < 0) in starts:
            return False
        share = before[tags[place]] if step < 0 else 1 - before[tags[place]]
        has_other = 0 <= place + step < len(tags) and tags[place + step] in _NOUNS
        return share >= 0.5 or (share > _LEAST_SHARE and not has_other)

    chunks, end = [], 0
    for place, tag in enumerate(tags):
        if place < end or tag not in _NOMINALS:
            continue
        first_free, start, end = end, place, place + 1
        while tag == "PROPN" and end < len(tags) and tags[end] == tag and end not in starts:
            end += 1
        while tag in _NOUNS and start > first_free and modifies(start - 1, -1):
            start -= 1
        while tag in _NOUNS and end < len(tags) and modifies(end, 1):
            end += 1
        chunks.append((start, end))
    return chunks


def chunks_of_tree(
    tags: Sequence[str], heads: Sequence[int], relations: Sequence[str]
) -> list[tuple[int, int]]:
    """`heads` are positions, with its own for a root, and `relations` have no subtypes."""
    children: dict[int, list[int]] = defaultdict(list)
    order: list[int] = []
    for place, head in enumerate(heads):
        (order if head == place else children[head]).append(place)
    for place in order:  # the list grows, so that each head comes before its dependents
        order += children[place]

    def is_inside(place: int) -> bool:
        relation = relations[place]
        is_possessor = relation == "nmod" and tags[place] == "PRON" and not children[place]
        is_degree = relation == "advmod" and tags[heads[place]] not in _NOMINALS
        return relation in _INSIDE or is_possessor or is_degree

    chunks = []
    taken: set[int] = set()
    for place in order:
        if tags[place] in _NOMINALS and place not in taken:
            phrase = [place]
            for word in phrase:
                phrase += [child for child in children[word] if is_inside(child)]
            start, end, free = place, place + 1, set(phrase) - taken
            while start - 1 in free:
                start -= 1
            while end in free:
                end += 1
            taken.update(range(start, end))
            chunks.append((start, end))
    return sorted(chunks)
