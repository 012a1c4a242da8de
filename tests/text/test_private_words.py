import pytest

from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.private_words import contact_keys, is_contact


@pytest.mark.parametrize(
    "word",
    [
        *[
            "a.b@c.org",
            "<a@b.de>,",
            "@wulan",
            "WWW.X.ID",
            "http://x",
            "x.com",
            "contoh.co.id",
            "t.me/x",
        ],
        *["0812345", "555-0134", "(021)555.0134", "tel:+62812345678", "٠١٢٣٤٥٦٧٨٩"],
    ],
)
def test_a_contact(word):
    assert is_contact(word)


@pytest.mark.parametrize(
    "word", ["1511", "3.14", "12:30", "1,500,000", "e.g.", "U.S.A.", "ta.ka", "@", "n@", "www"]
)
def test_no_contact(word):
    assert not is_contact(word)


def test_the_groups_of_a_number_are_private_unless_they_are_also_used_elsewhere():
    sentences = ["tel + 62 812 - 1990 - 4471", "in 1990 , 300", "4000 people", "5 000", "9 000"]
    assert contact_keys(Corpus.from_sentences(map(str.split, sentences))) == {"62", "812", "4471"}
    assert contact_keys(Corpus.from_sentences([])) == set()


def test_the_pieces_of_a_contact_are_private_however_it_was_cut():
    sentences = [
        ["0712 864 209", "atau", "0622", "987\xa0314"],
        ["sari", "@", "contoh.org", "rumah.wulan@x.id"],
        ["t", ".", "me", "/", "budi", "rumah", "me"],
    ]
    keys = contact_keys(Corpus.from_sentences(sentences), ["t.me/budi rumah me"])
    assert {"0712", "864", "0622", "987", "987314", "sari", "contoh", "wulan", "budi"} <= keys
    assert not keys & {"atau", "rumah", "me", "@", "/"}
