"""Finding sentences in tokens. All the text here is model-written. "¦" marks a sentence start."""

import gzip
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.errors import XposError
from spacy_xpos.tokenization.conventions import Conventions
from spacy_xpos.tokenization.learning import sentences as learning
from spacy_xpos.tokenization.learning.conventions import learn_conventions
from spacy_xpos.tokenization.learning.sentences import learn_sentence_model, line_loss
from spacy_xpos.tokenization.sentences.gaps import TEMPLATES
from spacy_xpos.tokenization.sentences.model import SENTENCE_MODEL, SentenceModel
from spacy_xpos.tokenization.splitter import Splitter, Tokens

split = Splitter(Conventions(split="unicode", special_cases={"Dr.": ["Dr."], "etc.": ["etc."]}))
DEFAULT = SentenceModel()
WORDS = "the river was wide when they came down with their horses after many long days"


def marked(model, text):
    """Return the text with its marks where the model puts them."""
    tokens = split(text.replace("¦", ""))
    starts = model.starts(*tokens)[1:]
    pairs = enumerate(zip(*tokens, strict=True))
    return "".join("¦" * (i in starts) + token + " " * space for i, (token, space) in pairs)


def clauses(count, words=WORDS):
    rng = random.Random(0)
    return [" ".join(rng.choices(words.split(), k=rng.randint(4, 9))) for _ in range(count)]


def learn(lines, labelled=()):
    return learn_sentence_model(list(map(split, lines)), list(map(split, labelled)))


@pytest.mark.parametrize(
    "text",
    [
        "It rains. ¦Does it? ¦Yes! ¦Well... ¦We stay... at home.",
        "We met Dr. Brown and J. Smith at the U.S. Embassy. ¦They waved.",
        '"Is it far?" she asked. ¦"Not very." ¦(It was.) ¦They left.',
        "Er rief: „Komm her!“ ¦Sie kam. ¦»Gut.« ¦Er ging.",
        "Il dit : « Viens ici. » ¦Elle vient . ¦« Bien ! » dit-il.",
        'He said " come here . " ¦She came . ¦" Good . "',
        "Ya llegó. ¦¿Quién es? ¦— Soy yo.",
        "Do this first. ¦1. Open it. ¦2. Close it on 3. 9. 2001 again.",
        "See the file Main.Java for more.",
        "वह घर गया। ¦क्या तुम आओगे? ¦हाँ।",
        "ذهب إلى البيت.\u200f ¦هل تأتي؟ ¦نعم.",
        "ወደ ቤት ሄደ፡፡ ¦እሷ መጣች።",
        "ის სახლში წავიდა. ¦მე აქ ვარ.",
        "他说：“下雨了。”¦我们回家。¦“好！”",
        "A title\n\n¦the first\nline goes on. \n¦Then more\r\nof it\r\n \r\n¦and more",
        "\n\n  It rains.  ¦We stay.\n\n",
    ],
)
def test_the_default_model(text):
    assert marked(DEFAULT, text) == text


@pytest.mark.parametrize("per_line", [1, 4])
@pytest.mark.parametrize("stop", [":", " |", ";"])
def test_lines_teach_a_stop(stop, per_line):
    sentences = [clause.capitalize() + stop for clause in clauses(600)]
    sentences[::3] = [f"Peter {clause}{stop}" for clause in clauses(200)]
    # The usual stops show how many sentences a line holds.
    sentences[::5] = [clause.capitalize() + "." for clause in clauses(120)]
    lines = [" ".join(sentences[i : i + per_line]) for i in range(0, 600, per_line)]
    text = f"They came down{stop} ¦Anna was there. ¦The river, Anna said, was wide."
    assert marked(DEFAULT, text) != text
    assert marked(learn(lines), text) == text


def test_lines_teach_that_a_dot_ends_nothing():
    ordinals = [f"{c.capitalize()} on {i % 28 + 1}. Mai again." for i, c in enumerate(clauses(200))]
    text = "They came on 14. Juni again. ¦The river was wide."
    assert marked(DEFAULT, text) != text
    assert marked(learn(ordinals), text) == text


def test_capitals_do_not_matter_in_a_text_that_has_none():
    text = "they came with horses. ¦the river was wide."
    assert marked(DEFAULT, text) == text
    assert marked(SentenceModel(stand_ins=None), text) != text  # as an old pipeline has it
    assert marked(learn([clause + "." for clause in clauses(100)]), text) == text


def test_lines_teach_headings_but_not_names():
    lines = [f"The {c} with Anna again{'.' * bool(i % 4)}" for i, c in enumerate(clauses(400))]
    text = "Horses came down again ¦The river was wide with Anna there."
    assert marked(DEFAULT, text) != text
    assert marked(learn(lines), text) == text


def test_verses_that_end_at_commas_do_not_make_them_stops():
    verses = [c.capitalize() + ".,"[i % 2] for i, c in enumerate(clauses(400))]
    text = "They came down, The river was wide. ¦They left."
    assert marked(learn(verses), text) == text


def test_phrases_do_not_spoil_the_default():
    phrases = [clause.capitalize() for clause in clauses(300)] + ["Many days. The river"] * 30
    text = "They came down with The Horses. ¦The river was wide."
    assert marked(learn(phrases), text) == text


def test_a_script_without_stops_is_split_at_some_spaces():
    def line(*phrases):
        words = [(word, word is phrase[-1]) for phrase in phrases for word in phrase]
        return Tokens(*map(list, zip(*words, strict=True)))

    first, second = ["ผม", "กิน", "ข้าว"], ["และ", "ดื่ม", "น้ำ", "ครับ"]
    model = learn_sentence_model([line(first, second)] * 50)
    assert model.starts(*line(first, second, first, second)) == [0, 7]


def test_labelled_sentences_outweigh_many_lines():
    lines = [f"{clause.capitalize()}; {clause}." for clause in clauses(2000)]
    text = "They came down; ¦the river was wide."
    assert marked(learn(lines), text) != text
    assert marked(learn(lines, [clause + ";" for clause in clauses(40)]), text) == text


@pytest.mark.parametrize("lines", [[], [""], [" "], ["."], ["One line."], ["A b.", "C d?", "e"]])
def test_a_tiny_text_keeps_the_default(lines):
    text = "It rains. ¦Does it? ¦We met Dr. Brown, and left."
    assert marked(learn(lines), text) == text


def test_a_long_text_is_sampled_from_start_to_end(monkeypatch):
    monkeypatch.setattr(learning, "_MOST_TOKENS", 1000)
    lines = [Tokens([str(number)], [False]) for number in range(10_000)]
    sample = [int(line.texts[0]) for line in learning._sample(lines)]
    assert 800 < len(sample) <= 1000 and sample[0] == 0 and sample[-1] > 9500


def test_the_gradient_agrees_with_finite_differences():
    rng = np.random.default_rng(0)
    odds, if_end, if_not = rng.normal(size=6), rng.random(6), rng.random(6)
    loss, gradient = line_loss(odds, if_end, if_not)
    steps = [line_loss(odds + step, if_end, if_not)[0] - loss for step in 1e-7 * np.eye(6)]
    assert gradient == pytest.approx(np.array(steps) / 1e-7, abs=1e-5)


def test_a_model_is_stored_exactly_and_repeatably():
    lines = [clause.capitalize() + ":" for clause in clauses(100)]
    model = learn(lines)
    data = SENTENCE_MODEL.to_bytes(model)
    copy = SENTENCE_MODEL.from_bytes(data)
    assert data == SENTENCE_MODEL.to_bytes(learn(lines)) == SENTENCE_MODEL.to_bytes(copy)
    assert all(map(np.array_equal, model.tables, copy.tables))


def test_tables_of_the_wrong_size_are_refused():
    model = SentenceModel(["word"], tables=DEFAULT.tables)
    with pytest.raises(XposError, match="damaged"):
        SENTENCE_MODEL.from_bytes(SENTENCE_MODEL.to_bytes(model))


PIECES = [*'..?"«»()-,。我ก1  \n\u200f', "The", "the", "Dr.", "\n\n"]
TEXTS = st.lists(st.lists(st.sampled_from(PIECES)).map("".join) | st.text(), max_size=5)


@given(TEXTS)
def test_any_texts_are_learned_and_split_alike_alone_and_together(texts):
    lines = list(map(split, texts))
    model = learn_sentence_model(lines, lines[:2])
    tokens = [token for line in lines for token in line.texts]
    spaces = np.array([space for line in lines for space in line.spaces], bool)
    lengths = np.array([len(line.texts) for line in lines], int)
    together = model.predict(model.encode(tokens), spaces, lengths)
    for line, starts in zip(lines, np.split(together, np.cumsum(lengths)), strict=False):
        alone = model.starts(*line)
        assert np.flatnonzero(starts).tolist() == alone
        assert alone[:1] == [0] * bool(line.texts)
        assert not any(line.texts[start].isspace() for start in alone[1:])


def test_real_text_teaches_the_armenian_stops(data):
    with gzip.open(next((data / "flores").glob("hy*")), "rt", encoding="utf-8") as file:
        lines = file.read().splitlines()
    model = learn_sentence_model(list(map(Splitter(learn_conventions("hy", None, lines)), lines)))
    text = "Նա գնաց տուն: ¦Ես մնացի այստեղ։ ¦Անձրև է գալիս:"
    assert marked(DEFAULT, text) != text
    assert marked(model, text) == text


@pytest.mark.parametrize("uneven", range(len(TEMPLATES)))
def test_the_ceilings_hide_no_start_whichever_weights_are_high(uneven):
    rng, plain = np.random.default_rng(uneven), SentenceModel(["word", "Word", ","], ["Ab"])
    tables = [np.full_like(x, -0.1) for x in plain.tables]
    tables[uneven] += rng.normal(1, 1, tables[uneven].shape)
    model = SentenceModel(plain.words, plain.common_words, tables)
    tokens = [x for text in product([*"aA1,:.(§ก", "Ab", "word", "Word"], repeat=3) for x in text]
    codes, spaces = model.encode(tokens), rng.random(len(tokens)) < 0.8
    found = model.predict(codes, spaces, np.full(len(tokens) // 3, 3)).nonzero()[0]
    later = model._later_starts(codes, spaces, np.arange(len(tokens)) // 3).tolist()
    assert later and [place for place in found if place % 3] == later
