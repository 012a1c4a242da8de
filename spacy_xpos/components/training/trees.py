"""Teaching a new parser from the reference Docs of spaCy's examples."""

from collections.abc import Iterable

import numpy as np
from spacy.tokens import Doc

from ...errors import XposError
from ...syntax.learning import TaggedText, learn_parser
from ...syntax.learning.shipped import priors_for
from ...syntax.model import Parser
from ...text.annotations import Annotations
from ...text.corpus import Corpus
from ...text.private_words import is_contact
from ...text.tags import TO_UD, one_hot
from ...text.trees import Trees


def learn_from_docs(docs: Iterable[Doc], lang: str) -> Parser:
    words, sentences = [], []
    for sentence in (x for doc in docs if doc.has_annotation("DEP") for x in doc.sents):
        words.append([token.text for token in sentence])
        sentences.append(own := Annotations())
        for token in sentence:
            head = 0 if token.head == token else token.head.i - sentence.start + 1
            tag, relation = TO_UD.get(token.pos_ or token.tag_, "X"), token.dep_.strip("_").lower()
            own.append(tag, head=head if relation else None, relation=relation)
    if not any(any(each.heads) for each in sentences):
        raise XposError("No example has a tree, so xpos_parser cannot learn. Use `build --parser`.")
    chances = one_hot([tag for each in sentences for tag in each.tags])
    tagged = TaggedText(Corpus.from_sentences(words), np.argmax(chances, axis=1), chances)
    return learn_parser(tagged, [], Trees.of(sentences), priors_for(lang), is_contact)
