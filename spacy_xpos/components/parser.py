"""The component `xpos_parser`, which writes `token.head` and `token.dep_`.

spaCy imports this module for every pipeline, so its heavy imports are inside functions. The
examples run from the repository's root, after this command:

    python -m spacy_xpos build assets/sample/manifest.yml parser --parser
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc, Token
from spacy.training import Example
from spacy.vocab import Vocab

from ..about import registered
from ..errors import XposError
from .spacy_protocol import annotate_in_batches, require_all_examples
from .stored import StoredPipe

if TYPE_CHECKING:
    from ..formats.storage.store import Format
    from ..syntax.model import Parser
    from .docs.reader import DocReader


@Language.factory(
    registered("xpos_parser"),
    requires=["token.pos"],
    assigns=["token.dep", "token.head"],
    default_score_weights={"dep_uas": 0.5, "dep_las": 0.5, "dep_las_per_type": None},
)
def make_parser(nlp: Language, name: str) -> "DependencyParser":
    """Make an untrained `DependencyParser`. spaCy calls this for `nlp.add_pipe("xpos_parser")`.

    Args:
        nlp: The pipeline, whose vocabulary gets noun chunks if it has none.
        name: The component's name in the pipeline.

    Returns:
        The new component. It must be trained with `initialize`, or loaded, before it can run.

    Example:
        >>> import spacy
        >>> spacy.blank("xx").add_pipe("xpos_parser").labels
        ()
    """
    return DependencyParser(nlp.vocab, name)


class DependencyParser(StoredPipe):
    """A pipeline component that gives each sentence a tree, from its words and their `pos_`.

    The relations are those of Universal Dependencies, with "ROOT" as spaCy writes it. Arcs may
    cross. It keeps the Doc's sentences, and replaces any tree that is there.

    Args:
        vocab: If it has no way to find noun chunks, it gets ours.
        name: The component's name, which its messages use.

    Example:
        >>> import spacy
        >>> nlp = spacy.load("parser")
        >>> [(token.dep_, token.head.text) for token in nlp("Saya membaca buku")]
        [('nsubj', 'membaca'), ('ROOT', 'membaca'), ('obj', 'membaca')]
    """

    file_name = "model.npz"

    def __init__(self, vocab: Vocab, name: str) -> None:
        from .docs.noun_chunks import NounChunks

        self.vocab, self.name = vocab, name
        self.state: Parser | None = None
        self._reader: DocReader | None = None
        vocab.get_noun_chunks = vocab.get_noun_chunks or NounChunks({})  # type: ignore[assignment]

    def _state_format(self) -> "Format[Any]":
        from ..syntax.model import PARSER

        return PARSER

    @property
    def labels(self) -> tuple[str, ...]:
        """The relations that it can give. Any that were in labelled trees follow UD's own.

        Example:
            >>> import spacy
            >>> spacy.load("parser").get_pipe("xpos_parser").labels[:3]
            ('acl', 'advcl', 'advmod')
        """
        from .docs.trees import spacy_labels

        return spacy_labels(self.state) if self.state else ()

    def __call__(self, doc: Doc) -> Doc:
        """Parse one Doc. For many Docs, `pipe` is faster.

        Args:
            doc: A tagged Doc. It is changed in place.

        Returns:
            The same Doc.

        Raises:
            XposError: The parser is not trained, or the Doc has no tags.

        Example:
            >>> import spacy
            >>> from spacy.tokens import Doc
            >>> nlp = spacy.load("parser")
            >>> doc = Doc(nlp.vocab, words=["Dia", "tidur"], pos=["PRON", "VERB"])
            >>> [token.dep_ for token in nlp.get_pipe("xpos_parser")(doc)]
            ['nsubj', 'ROOT']
        """
        self._parse([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        """Parse many Docs, a batch at a time. `nlp.pipe` calls this.

        Args:
            stream: Tagged Docs. They are changed in place.
            batch_size: How many to parse at once.

        Yields:
            The same Docs, in the same order.

        Example:
            >>> import spacy
            >>> nlp = spacy.load("parser")
            >>> [doc[:].root.text for doc in nlp.pipe(["Saya membaca.", "Dia makan."])]
            ['membaca', 'makan']
        """
        return annotate_in_batches(self, self._parse, stream, batch_size)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        replace: bool = False,
    ) -> None:
        """Learn from the trees and tags of some examples. A trained parser stays as it is.

        Args:
            get_examples: A function that returns all the examples.
            nlp: The pipeline. It is used only to check the training config.
            replace: Whether to throw a trained model away.

        Raises:
            XposError: No example has a tree.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.blank("xx")
            >>> parser = nlp.add_pipe("xpos_parser")
            >>> gold = {"pos": ["PRON", "VERB"], "heads": [1, 1], "deps": ["nsubj:pass", "ROOT"]}
            >>> parser.initialize(lambda: [Example.from_dict(nlp.make_doc("Ia dibaca"), gold)])
            >>> parser.labels[-1]
            'nsubj:pass'
        """
        if replace or not self.state:
            from .training.trees import learn_from_docs

            require_all_examples(nlp, self.name)
            docs = (example.reference for example in get_examples())
            self.state = learn_from_docs(docs, nlp.meta["lang"] if nlp else self.vocab.lang)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Score the trees. `nlp.evaluate` calls this.

        Args:
            examples: Pairs of a Doc that the pipeline has annotated and its reference.
            **kwargs: spaCy's settings for scorers, which are ignored.

        Returns:
            A dict with "dep_uas", "dep_las" and "dep_las_per_type", each None if no reference has
            a tree. Subtypes do not count. Punctuation does, as in UD and unlike in spaCy's parser.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.load("parser")
            >>> gold = {"heads": [1, 1], "deps": ["obj", "ROOT"]}
            >>> scores = nlp.evaluate([Example.from_dict(nlp.make_doc("Dia makan"), gold)])
            >>> scores["dep_uas"], scores["dep_las"]
            (1.0, 0.5)
        """
        # `spacy convert` keeps the "_" of a word that has no relation.
        missing: Any = {"", "_"}
        return Scorer.score_deps(examples, "dep", getter=_universal, missing_values=missing)

    def _parse(self, docs: list[Doc]) -> None:
        from .docs.reader import DocReader
        from .docs.trees import parse_docs

        if not self.state:
            raise XposError(
                f"The component '{self.name}' is not trained. Build a pipeline with `python -m "
                "spacy_xpos build --parser` and take its own with nlp.add_pipe('xpos_parser', "
                "source=...), or train on examples with trees by nlp.initialize(lambda: examples)."
            )
        self._reader = self._reader or DocReader(strips_invisible=True)
        if filled := [doc for doc in docs if len(doc)]:
            parse_docs(self.state, filled, self._reader)


def _universal(token: Token, attribute: str) -> str:
    return token.dep_.partition(":")[0].lower()
