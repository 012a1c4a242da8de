"""The names of the cues, and their agreement with the shipped networks."""

from spacy_xpos.mapping.cues import named_cues, tag_cues
from spacy_xpos.mapping.library import shipped_library
from spacy_xpos.text.corpus import Corpus

TEXT = Corpus.from_sentences(map(str.split, ["we saw Ana , and Budi .", "they ate 12 eggs ."]))
TAGS = Corpus.from_sentences(map(str.split, ["P V name , C name .", "P V number N ."]))


def test_each_input_of_the_shipped_networks_has_a_name_of_its_own():
    names = named_cues(TEXT, TAGS).names
    assert len(set(names)) == len(names)
    assert tag_cues(TEXT, TAGS).shape == (len(TAGS.words), len(names))
    for parameters in shipped_library().parameters.values():
        assert len(parameters.cues.direct) == len(names) + 1  # the last row is the bias


def test_the_names_do_not_depend_on_the_corpus():
    one_word = Corpus.from_sentences([["."]])
    assert named_cues(one_word, one_word).names == named_cues(TEXT, TAGS).names


def test_a_name_leads_to_its_column():
    cues = named_cues(TEXT, TAGS)
    highest_tags = {
        "spelling.capital": "name",
        "spelling.digit": "number",
        "spelling.comma": ",",
        "word_at.-1.digit": "N",
        "word_at.+1.outside_sentence": ".",
    }
    assert {name: TAGS.words[cues[name].argmax()] for name in highest_tags} == highest_tags
