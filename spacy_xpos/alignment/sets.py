"""Merging the links between pairs of languages into sets of aligned words.

The joint model of Snyder et al. (2009) gives one superlingual tag to each set of aligned words
(section 3.1). The paper builds the sets from the alignments of all pairs of languages (section 4),
but does not say how. The greedy method here is our own.
"""

import numpy as np

from ..runtime.compiling import kernel


def aligned_sets(languages: np.ndarray, ends: np.ndarray, posteriors: np.ndarray) -> np.ndarray:
    """Group linked tokens into sets that have at most one token of each language.

    The links are taken from the most probable to the least. Each merges the sets of its two
    tokens, unless those sets have a language in common. Without that limit, a few wrong links
    would chain a whole sentence into one set.

    Args:
        languages: [tokens], each token's language as a number from 0. The tokens of all the
            languages are numbered together.
        ends: [links, 2], the two tokens of each link.
        posteriors: [links], the probability of each link.

    Returns:
        int32 [tokens], the set of each token, numbered from 0. A token that is left alone has -1.
    """
    most_probable_first = np.argsort(-posteriors, kind="stable")
    roots = _merge_sets(languages, ends[most_probable_first])
    has_partner = np.bincount(roots)[roots] > 1
    sets = np.full(len(roots), -1, np.int32)
    sets[has_partner] = np.unique(roots[has_partner], return_inverse=True)[1]
    return sets


@kernel
def _merge_sets(languages: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Apply the links `ends` [links, 2] in order, and return each token's root, as [tokens].

    This is union-find: the root is one member that stands for its set. The members of a set also
    form a ring through `next_member`, so that they can be visited. A set has at most one member
    for each of the `languages` [tokens], so visiting them all is cheap.
    """
    roots = np.arange(len(languages))
    next_member = np.arange(len(languages))
    # marked_by[language] == link means that the language is in the first set of this link. As the
    # mark is the link's number, the array never has to be cleared.
    marked_by = np.full(languages.max() + 1, -1)
    for link in range(len(ends)):
        first, second = ends[link, 0], ends[link, 1]
        if roots[first] == roots[second]:
            continue
        # Go once around the first ring, and mark its languages.
        member = first
        while marked_by[languages[member]] != link:
            marked_by[languages[member]] = link
            member = next_member[member]
        # Go around the second ring, and stop at a marked language, or else at its last member.
        member = next_member[second]
        while member != second and marked_by[languages[member]] != link:
            member = next_member[member]
        if marked_by[languages[member]] != link:  # the sets have no language in common
            while roots[member] != roots[first]:
                roots[member] = roots[first]
                member = next_member[member]
            # Swapping one pointer of each ring joins the two rings into one.
            next_member[first], next_member[second] = next_member[second], next_member[first]
    return roots
