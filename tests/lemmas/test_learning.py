"""Learning lemmas, features and glosses, in a made-up language whose grammar is known."""

import random

import numpy as np
import pytest

from spacy_xpos.alignment.links import Links
from spacy_xpos.alignment.parallel_text import Source
from spacy_xpos.evaluation.lemmas import LemmaScores, b_cubed
from spacy_xpos.lemmas.learning import learn_lemmas
from spacy_xpos.lemmas.learning.chooser import shipped_choosers
from spacy_xpos.lemmas.learning.translations import Translations, sum_translations
from spacy_xpos.lemmas.model import LEMMA_MODEL
from spacy_xpos.text.annotations import Form, KnownForms
from spacy_xpos.text.clitics import Clitics
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.private_words import PrivateWords
from spacy_xpos.text.tags import UD_TAGS, one_hot, tag_bits

NOUN, VERB = tag_bits(["NOUN"]), tag_bits(["VERB"])
_random = random.Random(0)
STEMS = sorted(
    {
        "".join(_random.choice(x) for x in ["ptkbd", "aeo", "lrmn", "aeo", "ptkbd"])
        for _ in range(150)
    }
)
NOUNS, VERBS = STEMS[::2], STEMS[1::2]


def meaning(stem):
    return "x" + stem[::-1]


def _clause():
    """Each word with its tag, and its English. A noun's subject form ends in -us."""
    subject, thing, verb = _random.choice(NOUNS), _random.choice(NOUNS), _random.choice(VERBS)
    ending, plural = _random.choice([("us", ""), ("us", ""), ("ina", "s")])
    predicate = _random.choice(
        [
            [(verb + "it", "VERB", meaning(verb) + "s")],
            [(verb + "avu", "VERB", meaning(verb) + "s")],
            [("mo", "AUX", "can"), (verb + "are", "VERB", meaning(verb))],
        ]
    )
    place = [("ka", "ADP", "in"), (thing + "om", "NOUN", meaning(thing))]
    return [
        (subject + ending, "NOUN", meaning(subject) + plural),
        *predicate,
        *place,
        (".", "PUNCT", "."),
    ]


CLAUSES = [_clause() for _ in range(500)] + [
    [("Zorgan", "PROPN", "Zorgan"), ("hurm", "NOUN", "Smith")]
]
TEXT, ENGLISH = (Corpus.from_sentences([x[n] for x in each] for each in CLAUSES) for n in (0, 2))
TAGS = [tag for clause in CLAUSES for _, tag, _ in clause]


@pytest.fixture(scope="module")
def linked():
    pairs = np.arange(len(TEXT))
    links = Links.certain([(n, k, k) for n, each in enumerate(CLAUSES) for k in range(len(each))])
    tags = (255 * one_hot([*TAGS[:-1], "PROPN"])).astype(np.uint8)
    source = Source("en", "", ENGLISH, tags, pairs, pairs, pairs, pairs, pairs < 0, links)
    return sum_translations(TEXT, [(source, links, lambda word, _: word.removesuffix("s"))])


def learn(linked, lexicon=None, private=(), **given):
    return learn_lemmas(
        TEXT,
        np.array(list(map(UD_TAGS.index, TAGS))),
        shipped_choosers()[-1],
        linked=linked,
        given=KnownForms(**given),
        lexicon=lexicon or Lexicon(),
        clitics=Clitics(),
        is_private=PrivateWords(frozenset(private)),
    )


def share(model, stems, tag, ending, cited):
    return np.mean([model.lemmatizer(stem + ending, tag) == stem + cited for stem in stems])


def test_a_translation_shows_the_subject_form_and_the_infinitive(linked):
    model = learn(linked)
    assert share(model, NOUNS, "NOUN", "om", cited="us") > 0.9
    assert share(model, VERBS, "VERB", "avu", cited="are") > 0.9
    assert model.describe("Wuzifina", "NOUN") == ("wuzifus", "", None)
    assert model.describe(NOUNS[0] + "ina", "NOUN")[2] == meaning(NOUNS[0])
    assert model.stop_words == ["ka", "mo"]


def test_headwords_show_which_form_is_cited_also_for_the_words_that_they_lack(linked):
    lexicon = Lexicon.for_text([(stem + "it", VERB) for stem in VERBS[:50]], TEXT)
    assert share(learn(linked, lexicon), VERBS[50:], "VERB", "are", cited="it") > 0.9


def test_labelled_words_teach_rules_and_features_with_no_translation():
    labelled = [
        Form(stem + ending, NOUN, stem, features)
        for stem in NOUNS[:12]
        for ending, features in (("us", "Case=Nom|Number=Sing"), ("om", "Case=Loc"))
    ]
    model = learn(Translations(), labelled=labelled)
    assert share(model, NOUNS[12:], "NOUN", "om", cited="") > 0.9
    assert model.describe("wuzifus", "NOUN")[1] == "Case=Nom|Number=Sing"
    assert model.describe("wuzifus", "VERB")[1] == ""


def test_features_may_be_at_the_start_and_ambiguous_ones_are_left_out():
    numbers = ("ki", "Number=Sing"), ("vi", "Number=Plur")
    table = [Form(start + stem, NOUN, "ki" + stem, x) for stem in NOUNS for start, x in numbers]
    table += [Form("maji", NOUN, "maji", f"Case=Nom|Number={x}") for x in ("Sing", "Plur")]
    model = learn(Translations(), tables=table)
    assert model.describe("viwuzif", "NOUN")[:2] == ("kiwuzif", "Number=Plur")
    assert model.describe("maji", "NOUN")[1] == "Case=Nom"


def test_a_dictionarys_plurals_do_not_make_other_words_plural(linked):
    model = learn(linked, entries=[Form(x + "ina", NOUN, x + "us", "Number=Plur") for x in NOUNS])
    assert model.describe(NOUNS[0] + "ina", "NOUN")[1] == "Number=Plur"
    assert model.describe(NOUNS[0] + "om", "NOUN")[1] == ""


def test_the_order_of_trust(linked):
    word, given = NOUNS[0] + "om", {}
    for kind in ("entries", "tables", "labelled", "answers"):
        given[kind] = [Form(word, NOUN, kind)]
        assert learn(linked, **given).lemmatizer(word, "NOUN") == kind


def test_the_users_glosses_win_and_reach_the_other_forms(linked):
    noun, verb = NOUNS[0], VERBS[0]
    entries = [Form(noun + "us", NOUN, noun + "us", gloss="canoe")]
    model = learn(linked, entries=entries, glossed=[Form(verb + "it", gloss="go.out")])
    assert model.describe(noun + "om", "NOUN")[2] == "canoe"
    assert model.describe(verb + "avu", "VERB")[2] == "go out"


def test_a_private_word_is_not_stored_nor_a_name_that_the_source_has_once(linked):
    def stored(model):
        return str(LEMMA_MODEL.pack(model)).lower()

    assert "zorgan" in stored(learn(linked))
    held = stored(learn(linked, private=["zorgan"]))
    assert "rgan" not in held and "smith" not in held and "hurm" in held


def test_scores_ignore_case_and_boundaries_and_group_by_any_form():
    assert b_cubed([("a", "x"), ("a", "x"), ("a", "y")]) == pytest.approx(2 * (5 / 9) / (14 / 9))
    scores = LemmaScores.compare(
        [("Ab", "a#b", "AB"), ("ran", "run", "ran"), ("runs", "run", "ran")]
    )
    assert (scores.accuracy, scores.grouping) == pytest.approx((1 / 3, 1))
    assert scores.grouping_of_words == pytest.approx(0.8)
