"""From links between pairs of languages to sets of aligned words."""

import numpy as np

from ..runtime.compiling import kernel


def aligned_sets(languages: np.ndarray, ends: np.ndarray, posteriors: np.ndarray) -> np.ndarray:
    """Each token's set, numbered from 0, or -1 if it has none.

    languages [tokens] is the language of every token, and ends [links, 2] are token numbers.
    The surest links join sets first, and a set takes one word of a language: otherwise a few
    wrong links would chain a whole sentence together.
    """
    leaders = _join(languages, ends[np.argsort(-posteriors, kind="stable")])
    shared = np.bincount(leaders)[leaders] > 1
    sets = np.full(len(leaders), -1, np.int32)
    sets[shared] = np.unique(leaders[shared], return_inverse=True)[1]
    return sets


@kernel
def _join(languages: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Union-find in which the members of a set form a ring, through `following`."""
    leaders, following = np.arange(len(languages)), np.arange(len(languages))
    present = np.full(languages.max() + 1, -1)
    for link in range(len(ends)):
        ours, theirs = ends[link, 0], ends[link, 1]
        if leaders[ours] == leaders[theirs]:
            continue
        member = ours
        while present[languages[member]] != link:
            present[languages[member]], member = link, following[member]
        member = following[theirs]
        while member != theirs and present[languages[member]] != link:
            member = following[member]
        if present[languages[member]] != link:
            while leaders[member] != leaders[ours]:
                leaders[member], member = leaders[ours], following[member]
            following[ours], following[theirs] = following[theirs], following[ours]
    return leaders
