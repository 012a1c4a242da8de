"""Turning word links and dictionaries into supervision for a tagger.

The supervision is one array of weights, with a row for each token and a column for each tag: see
`text.lattice.Lattice`. The plan is that of Täckström et al. (2013), section 2. *Token constraints*
say what one occurrence of a word is, *type constraints* say what a word can be anywhere, and the
two are then *coupled*. Start with `HardProjection`, `TagDictionary` and `HardCoupling`, which
follow the paper. The default method replaces them with `SoftProjection`, `LearnedTypes` and
`RatioCoupling`, which are our own.

Terms and shapes:
    The *target* is the language that gets a tagger, and a *source* is a translation that has tags.
    A *token* is one position in the text. A *word* is an entry of `Corpus.words`, so "The" and
    "the" are two words. They are two *spellings* of one *folded word*: see `text.spelling.fold`.
    *Votes* are the weighted tags that links bring to a target token.
    `labels` is the tagset being built, and K is its size, 17 or 12. A 17 in a shape always means
    `UD_TAGS`, whatever the tagset.

Roles:
    A method's config names one registered part for each of these roles, or leaves the role out.
    The steps call them in this order, with positional arguments:

        projection(target: Corpus, linked_sources: Sequence[LinkedSource], labels) -> Votes
        graph(text: Corpus, votes: array [tokens, K]) -> array [words, K]
        types(evidence: Evidence) -> TypeConstraints
        coupling(text: Corpus, votes: array [tokens, K], types: TypeConstraints) -> Lattice
        teacher(tagger: Chain, evidence: EncoderEvidence, judge, labelled) -> Teaching

    `projection` is called once for each shard, possibly in another process. The others are called
    once, on the whole text or on `Votes.sample`. A coupling may also have a `labelled_weight`.

Adding a new kind of evidence:
    New evidence is a new part that shapes the weights, and never a branch in an existing part.

    1. Choose its role. Evidence about single tokens is a `projection`, evidence about words is
       `types`, and a new way to weigh one against the other is a `coupling`. A part may call
       another and adjust its result, as `LearnedTypes` does with `SoftTypes`.
    2. Write a frozen dataclass with that role's `__call__`. Its fields become the config's
       settings, and may be booleans, numbers that are not negative, or a `Literal` of strings.
    3. If it needs new data, add a field to `Evidence` and fill it in
       `steps.constrain_types.gather_evidence`. Sums over links belong in `Votes.tallies`.
    4. Add the class to the list of parts in `steps.methods`, which registers it as
       `spacy_xpos.NAME.v1`, and name it in a config.

    To let the calibration network see the evidence, add columns in `word_evidence` instead. The
    shipped networks must then be fitted again: see `recipes.calibration`.
"""

__all__ = [
    "projection",  # token constraints, from the tags of linked source words
    "linked_source",  # what a projection is given about one source
    "tallies",  # sums over each word's links, for the calibration
    "main_sources",  # the sources that those are taken from
    "reliability",  # how much weight each of several source languages gets in a token's votes
    "graph",  # label propagation over trigrams, from Das and Petrov (2011)
    "neighbours",  # the nearest-neighbour search that gives the graph its edges
    "types",  # type constraints from votes and dictionaries, and their `Evidence`
    "coupling",  # chooses the training sentences, and makes their `Lattice`
    "glosses",  # what the gloss under a word says about its tag
    "teaching",  # a second lattice, from a pretrained encoder's opinion of the text
    "normalize",  # three ways to divide rows by their sums
    "calibration",  # type constraints from a network that was fitted on other languages
]
