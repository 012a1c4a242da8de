"""The sampler's conditionals against counts made afresh from a tiny corpus."""

from collections import Counter
from copy import deepcopy
from math import exp, log

import numpy as np
import pytest

from spacy_xpos.models.joint import kernels
from spacy_xpos.models.joint.sampler import SampledLanguage, Sampler, Schedule, metropolis_hastings
from spacy_xpos.text.corpus import Corpus

K, EDGE, ALPHA, BETA = 3, 3, 0.3, 0.2


def tiny(seed, schedule=None):
    rng, members = np.random.default_rng(seed), []
    for _ in range(2):
        text = Corpus.from_sentences(rng.choice(list("abcd"), n).tolist() for n in (1, 2, 5, 6))
        allowed = np.ones((len(text.words), K), bool)
        allowed[0, 0] = False
        members.append(SampledLanguage(text, allowed, rng.permutation([*range(8), *[-1] * 6])))
    sampler = Sampler(members, schedule or Schedule(seed=seed))
    state = sampler.random_state()
    state.values[:] = rng.choice([0, 1, 3], 8)
    state.priors[:] = ALPHA, BETA
    sampler.count(state)
    return sampler, state


def counts_without(sampler, state, language, left_out):
    """Trigrams that end at, and superlingual counts at, all places but some."""
    tags, tokens = state.tags.tolist(), set(sampler.places[language].tolist())
    ends = (tokens | {n + 1 for n in tokens}) - set(left_out)
    trigrams = Counter(tuple(tags[n - 2 : n + 1]) for n in ends)
    under = Counter((state.values[sampler.sets[n]], tags[n]) for n in ends if sampler.sets[n] >= 0)
    return trigrams, under


def equation_1(trigrams, under, step, value):
    options = range(K + 1) if value is None else range(K)
    weights = [
        (trigrams[(*step[:2], k)] + ALPHA)
        * (1 if value is None else under[value, k] + kernels.OMEGA)
        for k in options
    ]
    return weights[step[2]] / sum(weights)


@pytest.mark.parametrize("seed", range(8))
def test_tag_conditionals(seed):
    sampler, state = tiny(seed)
    for language, places in enumerate(sampler.places):
        for n in places:
            spanned = range(n, n + (2 if state.tags[n + 1] == EDGE else 3))
            others, word, expected = places[places != n], sampler.words[n], np.zeros(K)
            for tag in np.flatnonzero(sampler.allowed[word]):
                trigrams, under = counts_without(sampler, state, language, spanned)
                tags, alike = state.tags.tolist(), others[state.tags[others] == tag]
                tags[n], types = tag, sampler.members[language].allowed[:, tag].sum()
                expected[tag] = (np.sum(sampler.words[alike] == word) + BETA) / (
                    len(alike) + types * BETA
                )
                for m in spanned:
                    value = state.values[sampler.sets[m]] if sampler.sets[m] >= 0 else None
                    expected[tag] *= equation_1(trigrams, under, tags[m - 2 : m + 1], value)
                    trigrams[tuple(tags[m - 2 : m + 1])] += 1
            state.priors[:] = ALPHA, BETA
            sampler.open_places[language] = np.array([n])
            sampler._sweep_language(state, True, True, language)
            np.testing.assert_allclose(state.marginals[n], expected / expected.sum(), atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_superlingual_conditionals(seed):
    sampler, state = tiny(seed)
    for number in range(8):
        places = np.flatnonzero(sampler.sets == number)
        uses = np.bincount(np.delete(state.values, number), minlength=6)
        expected, under = uses.astype(float), sampler.under.copy()
        expected[np.argmin(uses)] = kernels.CONCENTRATION
        for language, n in enumerate(places):
            counts = counts_without(sampler, state, language, [n])
            expected *= [equation_1(*counts, state.tags[n - 2 : n + 1], z) for z in range(6)]
            under[language, state.tags[n], state.values[number]] -= 1
        found, arrays = np.empty(6), (sampler.languages, state.tags, sampler.trigrams, under, uses)
        total = kernels.value_conditional(
            places, *arrays, np.full(2, ALPHA), np.empty(6, "f"), found
        )
        np.testing.assert_allclose(found / total, expected / expected.sum(), atol=1e-6)


def test_counts_stay_true_and_a_resumed_run_ends_alike():
    sampler, saved = tiny(0, Schedule(90, 20, 80))[0], []
    whole = sampler.run(checkpoint=lambda state: saved.append(deepcopy(state)))
    resumed = sampler.run(state := saved[0])
    assert all((a == b).all() for a, b in zip(whole, resumed, strict=True))
    kept = [sampler.trigrams, sampler.emitted, sampler.tagged, sampler.under]
    sampler.count(state)
    fresh = [sampler.trigrams, sampler.emitted, sampler.tagged, sampler.under]
    assert all((a == b).all() for a, b in zip(kept, fresh, strict=True))


def test_the_evidence_is_that_of_drawing_one_by_one():
    seen, expected = [0, 0, 0], 0.0
    for outcome in (0, 2, 0, 0):
        expected += log((seen[outcome] + BETA) / (sum(seen) + 5 * BETA))
        seen[outcome] += 1
    found = kernels.log_evidence(np.array(seen, float)[:, None], np.array([5.0]), BETA)
    assert found == pytest.approx(expected)


def test_metropolis_hastings_samples_its_target():
    rng, values = np.random.default_rng(0), [1.0]
    for _ in range(30_000):  # Gamma(3, 10), whose mean is 0.3
        values.append(metropolis_hastings(values[-1], lambda x: log(x**2 * exp(-10 * x)), rng))
    assert np.mean(values) == pytest.approx(0.3, abs=0.015)
