"""Groups of common English words, by which the calibration tells what a word translates.

A tag alone says too little. "Not" and "to" are both PART, but most languages translate the one with
a particle or an adverb, and the other with an adposition or not at all. What each group's
translations usually are is learned from the languages that have gold tags.
"""

import numpy as np

from ..text.spelling import fold

# The first word names the group. The order is that of the columns in stored token constraints.
_GROUPS = """
the | a an | this these those | that | some any | no | every each | all both | other another |
such same | own | many much several few | more less | most least | one | two three four five |
first second third | i me we us you | he him she it they them | my our your | his her its their |
himself themselves itself myself yourself yourselves ourselves herself | who whom | which whose |
what whatever | there | something anything nothing everything everyone someone anyone whoever |
of | 's | in on at | to | for | with | by | from | as like | about against without |
into through toward towards | over under between among during within near around |
after before since until | than | up out down off away back | because | if whether unless |
when while | where how why | although though | so therefore thus | and | or nor | but |
however yet | not n't | also too | only just even | very | then | now here today |
still already again | never always ever | well yes oh behold | is are am 're 'm | was were |
be been being | has have had 've | do does did | will shall 'll | would 'd | can could |
may might | must should | let | said say says saying | go went come came | make made get got |
give gave take took | want need | become became | people man men | time day year years |
mr mrs ms dr
"""
_MEMBERS = [group.split() for group in _GROUPS.split("|")]
_GROUP_OF = {word: number for number, group in enumerate(_MEMBERS) for word in group}

GROUP_NAMES = tuple(group[0] for group in _MEMBERS)


def groups_of(words: list[str]) -> np.ndarray:
    """Return int [words]: each word's position in `GROUP_NAMES`, or -1 if it is in no group."""
    return np.array([_GROUP_OF.get(fold(word), -1) for word in words], int)
