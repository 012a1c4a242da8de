"""The sampler's conditionals against counts made afresh from a tiny corpus."""

from collections import Counter
from copy import deepcopy
from math import exp, log

import numpy as np
import pytest

from spacy_xpos.models.joint import kernels
from spacy_xpos.models.joint.hyperparameters import log_marginal_likelihood, metropolis_hastings
from spacy_xpos.models.joint.sampler import SampledLanguage, Sampler, Schedule
from spacy_xpos.text.corpus import Corpus

K = BOUNDARY = 3
TRANSITION_PRIOR, EMISSION_PRIOR = 0.3, 0.2


def tiny(seed, schedule=None):
    """Return a sampler and its state, for two languages of 14 tokens with 8 aligned pairs."""
    rng, languages = np.random.default_rng(seed), []
    for _ in range(2):
        text = Corpus.from_sentences(rng.choice(list("abcd"), n).tolist() for n in (1, 2, 5, 6))
        allowed = np.ones((len(text.words), K), bool)
        allowed[0, 0] = False
        languages.append(SampledLanguage(text, allowed, rng.permutation([*range(8), *[-1] * 6])))
    sampler = Sampler(languages, schedule or Schedule(seed=seed))
    state = sampler.random_state()
    state.values[:] = rng.choice([0, 1, 3], 8)
    state.priors[:] = TRANSITION_PRIOR, EMISSION_PRIOR
    sampler.count(state)
    return sampler, state


def counts_without(sampler, state, language, left_out):
    """Count a language's trigrams and superlingual pairs, except at the positions left out."""
    tags, tokens = state.tags.tolist(), set(sampler.token_positions[language].tolist())
    ends = (tokens | {n + 1 for n in tokens}) - set(left_out)
    trigrams = Counter(tuple(tags[n - 2 : n + 1]) for n in ends)
    superlingual_counts = Counter(
        (state.values[sampler.sets[n]], tags[n]) for n in ends if sampler.sets[n] >= 0
    )
    return trigrams, superlingual_counts


def equation_1(trigrams, superlingual_counts, step, value):
    """Return the probability of a trigram's last tag, under a superlingual value or None."""
    options = range(K + 1) if value is None else range(K)
    weights = [
        (trigrams[(*step[:2], k)] + TRANSITION_PRIOR)
        * (1 if value is None else superlingual_counts[value, k] + kernels.SUPERLINGUAL_PRIOR)
        for k in options
    ]
    return weights[step[2]] / sum(weights)


@pytest.mark.parametrize("seed", range(8))
def test_tag_conditionals(seed):
    sampler, state = tiny(seed)
    for language, positions in enumerate(sampler.token_positions):
        for n in positions:
            spanned = range(n, n + (2 if state.tags[n + 1] == BOUNDARY else 3))
            others, word, expected = positions[positions != n], sampler.words[n], np.zeros(K)
            for tag in np.flatnonzero(sampler.allowed[word]):
                trigrams, superlingual_counts = counts_without(sampler, state, language, spanned)
                tags, alike = state.tags.tolist(), others[state.tags[others] == tag]
                tags[n], types = tag, sampler.languages[language].allowed[:, tag].sum()
                expected[tag] = (np.sum(sampler.words[alike] == word) + EMISSION_PRIOR) / (
                    len(alike) + types * EMISSION_PRIOR
                )
                for m in spanned:
                    value = state.values[sampler.sets[m]] if sampler.sets[m] >= 0 else None
                    expected[tag] *= equation_1(
                        trigrams, superlingual_counts, tags[m - 2 : m + 1], value
                    )
                    trigrams[tuple(tags[m - 2 : m + 1])] += 1
            state.priors[:] = TRANSITION_PRIOR, EMISSION_PRIOR
            sampler.sampled_positions[language] = np.array([n])
            sampler._sweep_language(state, language, joined=True, record_marginals=True)
            np.testing.assert_allclose(state.marginals[n], expected / expected.sum(), atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_superlingual_conditionals(seed):
    sampler, state = tiny(seed)
    for number in range(8):
        positions = np.flatnonzero(sampler.sets == number)
        uses = np.bincount(np.delete(state.values, number), minlength=6)
        expected, superlingual_counts = uses.astype(float), sampler.superlingual_counts.copy()
        expected[np.argmin(uses)] = kernels.CONCENTRATION
        for language, n in enumerate(positions):
            counts = counts_without(sampler, state, language, [n])
            expected *= [equation_1(*counts, state.tags[n - 2 : n + 1], z) for z in range(6)]
            superlingual_counts[language, state.tags[n], state.values[number]] -= 1
        found = np.empty(6)
        total = kernels.superlingual_conditional(
            positions=positions,
            languages=sampler.position_languages,
            tags=state.tags,
            trigram_counts=sampler.trigram_counts,
            superlingual_counts=superlingual_counts,
            value_counts=uses,
            transition_priors=np.full(2, TRANSITION_PRIOR),
            normalizers=np.empty(6, np.float32),
            out=found,
        )
        np.testing.assert_allclose(found / total, expected / expected.sum(), atol=1e-6)


def test_counts_stay_true_and_a_resumed_run_ends_alike():
    sampler, saved = tiny(0, Schedule(90, 20, 80))[0], []
    whole = sampler.run(checkpoint=lambda state: saved.append(deepcopy(state)))
    resumed = sampler.run(state := saved[0])
    assert all((a == b).all() for a, b in zip(whole, resumed, strict=True))
    kept = [
        sampler.trigram_counts,
        sampler.emission_counts,
        sampler.tag_counts,
        sampler.superlingual_counts,
    ]
    sampler.count(state)
    fresh = [
        sampler.trigram_counts,
        sampler.emission_counts,
        sampler.tag_counts,
        sampler.superlingual_counts,
    ]
    assert all((a == b).all() for a, b in zip(kept, fresh, strict=True))


def test_the_marginal_likelihood_is_that_of_drawing_one_by_one():
    seen, expected = [0, 0, 0], 0.0
    for outcome in (0, 2, 0, 0):
        expected += log((seen[outcome] + EMISSION_PRIOR) / (sum(seen) + 5 * EMISSION_PRIOR))
        seen[outcome] += 1
    found = log_marginal_likelihood(np.array(seen, float)[:, None], np.array([5.0]), EMISSION_PRIOR)
    assert found == pytest.approx(expected)


def test_metropolis_hastings_samples_its_target():
    rng, values = np.random.default_rng(0), [1.0]
    for _ in range(30_000):  # Gamma(3, 10), whose mean is 0.3
        values.append(metropolis_hastings(values[-1], lambda x: log(x**2 * exp(-10 * x)), rng))
    assert np.mean(values) == pytest.approx(0.3, abs=0.015)
