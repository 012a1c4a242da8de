import spacy
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.components.lexemes import speed_up_lexemes

SPACYS, OURS = spacy.blank("xx").vocab, spacy.blank("xx").vocab
speed_up_lexemes(OURS)


@given(
    st.text("aaAé1².,/@$ǅ中\n", min_size=1, max_size=12)
    | st.text(min_size=1)
    | st.sampled_from(["www.a.org", "a@b.org", "1/2", "x" * 100, "Aaaaaaa!!!!!"])
)
def test_the_faster_functions_give_what_spacys_do(text):
    assert OURS.lex_attr_getters != SPACYS.lex_attr_getters
    for attribute, getter in SPACYS.lex_attr_getters.items():
        assert OURS.lex_attr_getters[attribute](text) == getter(text)
