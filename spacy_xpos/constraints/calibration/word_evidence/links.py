"""The blocks that describe a word's links."""

import numpy as np

from ...normalize import normalize_rows
from .vocabulary import MEAN_SMOOTHING, Blocks, Vocabulary, doubled, doubled_mean, root_scaled


def link_blocks(vocabulary: Vocabulary) -> Blocks:
    """Describe what each word is linked to, and how often."""
    tally, votes = vocabulary.pooled_tally, vocabulary.votes
    linked_tags = tally("linked")
    chances = tally("chances")
    link_count = linked_tags.sum(axis=1, keepdims=True)
    vote_count = votes.sum(axis=1, keepdims=True)
    same_stem, same_word, capitalized, posterior, linking_rate = np.hsplit(tally("likeness"), 5)
    faithful, exclusive, frequency, sound, sounds_alike, name = np.hsplit(tally("translation"), 6)
    built_in = tally("built_in")
    all_votes = tally("votes")
    return {
        # How the votes of further sources change that distribution. With one source it is 0.
        "links.further_votes": 2 * root_scaled(normalize_rows(all_votes, smoothing=0.3))
        - 2 * root_scaled(normalize_rows(votes, smoothing=0.3)),
        # How many votes they add.
        "links.further_count": np.log(
            (all_votes.sum(axis=1, keepdims=True) + 1) / (vote_count + 1)
        ),
        # The distribution of the word's votes.
        "links.votes": root_scaled(normalize_rows(votes, smoothing=0.3)),
        # The same for this spelling alone, which can tell a name from a common word.
        "links.votes_of_spelling": root_scaled(
            normalize_rows(vocabulary.tally("main_votes"), smoothing=0.5)
        ),
        # The uncorrected tags of the linked source tokens, per chance to be linked.
        "links.source_tags": root_scaled(linked_tags / (chances + MEAN_SMOOTHING)),
        # The distribution of the tags just before the linked source tokens.
        "links.tags_before_source": root_scaled(tally("before") / (link_count + MEAN_SMOOTHING)),
        # The distribution of the tags just after the linked source tokens.
        "links.tags_after_source": root_scaled(tally("after") / (link_count + MEAN_SMOOTHING)),
        # The tags of the unlinked source tokens shortly before the linked ones, per link.
        "links.free_before": root_scaled(tally("free_before") / (link_count + MEAN_SMOOTHING)),
        # The same for those shortly after them.
        "links.free_after": root_scaled(tally("free_after") / (link_count + MEAN_SMOOTHING)),
        # The tags that its sentences' translations have left over, per chance to be linked.
        "links.left_over": root_scaled(tally("left_over") / (chances + MEAN_SMOOTHING)).clip(max=4),
        # The share of the links to built-in sources that go to the words of each function.
        "links.functions": root_scaled(tally("functions") / (built_in + 1)),
        # The share of links to those sources.
        "links.built_in": doubled_mean(built_in, link_count),
        # The distribution of the tags of the linked tokens.
        "links.linked_tags": root_scaled(normalize_rows(linked_tags, smoothing=1)),
        # The share of links to a word with the same first letters, such as a loanword.
        "links.same_stem": doubled_mean(same_stem, link_count),
        # The share of links to the same folded word, such as a name or a number.
        "links.same_word": doubled_mean(same_word, link_count),
        # How alike the word and its translations sound, in whatever script.
        "links.sound_similarity": doubled_mean(sound, link_count),
        # The share of links to a word that sounds much alike.
        "links.sounds_alike": doubled_mean(sounds_alike, link_count),
        # The share of links to a name that sounds alike.
        "links.sounds_like_name": doubled_mean(name, link_count),
        # How far the word keeps to one translation.
        "links.one_translation": doubled_mean(faithful, link_count),
        # The same per chance to be linked, which is low unless that translation is regular too.
        "links.regular_translation": 2 * np.sqrt(faithful / (chances + MEAN_SMOOTHING)),
        # How far its translations keep to it.
        "links.only_translator": doubled_mean(exclusive, link_count),
        # How frequent its translations are.
        "links.source_frequency": doubled_mean(frequency, link_count),
        # The share of links to a capitalized word.
        "links.source_is_capitalized": doubled_mean(capitalized, link_count),
        # The mean posterior of the links.
        "links.posterior": doubled_mean(posterior, link_count),
        # The mean linking rate of the source words: see `SoftProjection`.
        "links.source_linking_rate": doubled_mean(linking_rate, link_count),
        # How regularly the word is linked. It is low for a word with no counterpart in the source.
        "links.links_per_chance": doubled_mean(link_count, chances),
        # The share of its tokens in sentences that have no translation, so could not be linked.
        "links.untranslated": doubled_mean(np.maximum(tally("uses") - chances, 0), tally("uses")),
        # The word occurs, but only in such sentences.
        "links.never_translated": doubled((chances == 0) & vocabulary.is_seen),
        # How many votes a token of the word gets on average.
        "links.votes_per_token": doubled_mean(vote_count, tally("uses")),
        # How much evidence there is: the log of the word's votes, which stops growing at about 54.
        "links.log_votes": np.log(vote_count + 0.3).clip(-2, 4) / 2,
    }
