"""Pairing two lists of stretches of a recording, such as the subtitles in two languages."""

from collections.abc import Sequence

Span = tuple[int, int]  # its start and its end


def overlapping_groups(
    first: Sequence[Span], second: Sequence[Span]
) -> list[tuple[list[int], list[int]]]:
    """Return the numbers of the spans of each list that belong together, the earliest first.

    Two spans of different lists belong together if they share over half of the shorter one. So one
    may go with several, and a span that has no partner makes a group with an empty side.
    """
    spans = [*first, *second]
    leaders = list(range(len(spans)))

    def leader(number: int) -> int:
        while leaders[number] != number:
            leaders[number] = leaders[leaders[number]]
            number = leaders[number]
        return number

    order = sorted(range(len(spans)), key=spans.__getitem__)
    running: list[int] = []
    for number in order:
        start, end = spans[number]
        running = [other for other in running if spans[other][1] > start]
        for other in running:
            shared = min(end, spans[other][1]) - start
            shorter = min(end - start, spans[other][1] - spans[other][0])
            if (other < len(first)) != (number < len(first)) and 2 * shared > shorter:
                leaders[leader(number)] = leader(other)
        running.append(number)
    groups: dict[int, tuple[list[int], list[int]]] = {}
    for number in order:
        is_second = number >= len(first)
        groups.setdefault(leader(number), ([], []))[is_second].append(
            number - len(first) * is_second
        )
    return list(groups.values())
