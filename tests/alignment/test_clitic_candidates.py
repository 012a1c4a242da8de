"""Which affixes are worth testing as clitics."""

from itertools import product

from spacy_xpos.alignment.clitics import _productive_candidates

HOSTS = ["".join(letters) for letters in product("bdfgh", "aeiou", "klmnp")]


def candidates(*derived):
    words = [*HOSTS, *(word for words in derived for word in words)]
    return {
        tuple(candidate): [(words[word], words[host]) for word, host in pairs]
        for candidate, pairs in _productive_candidates(words).items()
    }


def test_a_candidate_lists_its_words_with_their_hosts():
    prefixed = [("wa" + host, host) for host in HOSTS[:20]]
    suffixed = [(host + "-stuv", host) for host in HOSTS[:8]]
    found = candidates(dict(prefixed), dict(suffixed))
    assert found == {("wa", True): prefixed, ("-stuv", False): suffixed}


def test_a_candidate_needs_enough_hosts_and_a_large_enough_share_of_them():
    assert not candidates("wa" + host for host in HOSTS[:19])
    assert not candidates(host + "-stuv" for host in HOSTS[:7])
    without_hosts = [f"wa{number}x" for number in range(100, 181)]
    assert not candidates(("wa" + host for host in HOSTS[:20]), without_hosts)


def test_a_long_affix_or_a_vowel_sign_is_no_candidate():
    assert not candidates("qrstu" + host for host in HOSTS)
    assert not candidates(host + "\u093e" for host in HOSTS)
