"""How a Doc holds multiword tokens, which `text.segmented` defines. Its text stays as typed.

- Words that spell their token exactly ("verlo") are ordinary tokens of the Doc ("ver", "lo").
- A fused token ("del") stays one token of the Doc. Its `token._.xpos_words` is a list with a
  dictionary for each word, with the keys "text", "tag" and "pos". For any other token it is None.
- `doc.spans["multiword_tokens"]` has a span for each multiword token of either kind. A Doc that has
  none lacks the key.
"""

from spacy.tokens import Token

MULTIWORD_SPANS = "multiword_tokens"
FUSED_WORDS = "xpos_words"

Token.set_extension(FUSED_WORDS, default=None, force=True)
