"""Builds from text with vowel marks and no-break spaces."""

import pytest
import spacy

import spacy_xpos
from spacy_xpos.formats.bitext import read_bitext


def test_a_vowelled_dictionary_covers_plain_text(write, tmp_path):
    write("pairs.tsv", "The boy went.\tالولد ذهب.\nThe boy read.\tالولد قرأ.\n")
    write("dict.tsv", "قَرَأَ\tVERB\nذَهَبَ\tVERB\nالْوَلَد\tNOUN\n")
    job = write("job.yml", "lang: ar\nbitexts: [{file: pairs.tsv}]\ndictionaries: [dict.tsv]")
    nlp = spacy.load(spacy_xpos.build(job.path, tmp_path / "out").out)
    assert nlp.meta["xpos"]["coverage"]["dictionary"] > 0.6
    assert [token.pos_ for token in nlp("الولد ذَهَبَ.")] == ["NOUN", "VERB", "PUNCT"]


@pytest.mark.parametrize("space", ["\xa0", "\u202f", "\u3000"])
def test_given_links_count_a_number_with_a_space_as_one_word(write, space):
    files = write("en", "costs 5000\n"), write("sw", f"inagharimu \t5{space}000\n")
    words = read_bitext(files, "en", "sw").target.pretokenized_words(0)
    assert words == ["inagharimu", f"5{space}000"]
