"""Evidence about tags from a pretrained encoder, which acts as a teacher. The method is our own.

A build first trains its tagger as usual. The encoder then gives a second opinion on the
text, the two are weighed against each other, and the result is one more `Lattice` for the tagger
to learn from. So the tagger gains much of the encoder's knowledge, and never needs to run it.

These see only vectors. The package `encoders` computes them.
"""

__all__ = [
    "head",  # a network that turns the encoder's vectors into tags
    "judge",  # a network that weighs the opinions on each token, learned on languages with gold
    "panel",  # the head, a second head that is adapted to the target, and the judge, together
    "teacher",  # the registered part, which makes the lattice and teaches the tagger. Start here
    "shipped",  # the heads and the judges that ship with the package, and the format of heads
    "head_fitting",  # fitting a head on tagged text
]
