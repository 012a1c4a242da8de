import pytest

from spacy_xpos.alignment.parallel_text import Shard
from spacy_xpos.reporting.as_typed import spaces_of
from spacy_xpos.text.corpus import Corpus


@pytest.mark.parametrize(
    ("text", "words", "shown"),
    [
        ('"Ya," kata  dia.', '"|Ya|,|"|kata|dia|.', '"Ya," kata dia.'),
        ("Vino del mar, ¿no?", "Vino|de|el|mar|,|¿|no|?", "Vino de el mar, ¿no?"),
        ("học sinh đi.", "học sinh|đi|.", "học sinh đi."),
        ("我喜欢。", "我|喜欢|。", "我喜欢。"),
        ("", "a|.", "a ."),
    ],
)
def test_words_get_their_spaces_back(text, words, shown):
    words = words.split("|")
    spaces = spaces_of(Shard(Corpus.from_sentences([words]), [], [text]), 0)
    assert "".join(x + " " * space for x, space in zip(words, spaces, strict=True)) == shown
