"""The component `xpos_lemmatizer`, which writes `token.lemma_`, `token.morph` and a gloss.

spaCy imports this module for every pipeline, so its heavy imports are inside functions. The
examples run from the repository's root, after this command:

    python -m spacy_xpos build assets/sample/manifest.yml tagger
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..about import registered
from ..errors import XposError
from .docs.annotations import GLOSS
from .lexemes.stop_words import set_stop_words
from .spacy_protocol import annotate_in_batches, require_all_examples
from .stored import StoredPipe

if TYPE_CHECKING:
    from ..formats.storage.store import Format
    from ..lemmas.model import LemmaModel
    from .docs.lemmas import LemmaWriter


@Language.factory(
    registered("xpos_lemmatizer"),
    requires=["token.pos"],
    assigns=["token.lemma", "token.morph", f"token._.{GLOSS}"],
    default_config={"overwrite": False},
    default_score_weights={"lemma_acc": 1.0, "morph_acc": 0.0},
)
def make_lemmatizer(nlp: Language, name: str, overwrite: bool) -> "Lemmatizer":
    """Make an untrained `Lemmatizer`. spaCy calls this for `nlp.add_pipe("xpos_lemmatizer")`.

    Args:
        nlp: The pipeline, whose vocabulary gets the stop words.
        name: The component's name in the pipeline.
        overwrite: Whether to replace the lemmas, features and glosses that tokens already have. It
            is false by default, as for spaCy's own lemmatizers.

    Returns:
        The new component. It must be trained with `initialize`, or loaded, before it can run.

    Example:
        >>> import spacy
        >>> spacy.blank("xx").add_pipe("xpos_lemmatizer", config={"overwrite": True}).overwrite
        True
    """
    return Lemmatizer(nlp.vocab, name, overwrite=overwrite)


class Lemmatizer(StoredPipe):
    """A pipeline component that sets each token's `lemma_` from its text and its `pos_`.

    It also sets `token._.xpos_gloss` where it knows a translation, and `token.morph` if it has been
    taught features. A token with no `pos_` goes by a universal `tag_`, and with neither it is its
    own lemma. A fused token takes the lemma of the word that it has its tag from.

    Args:
        vocab: If spaCy has no stop words for its language, it gets those of the model.
        name: The component's name, which its messages use.
        overwrite: Whether to replace the values that tokens already have.

    Example:
        >>> import spacy
        >>> nlp = spacy.load("tagger")
        >>> [(token.lemma_, token._.xpos_gloss) for token in nlp("Tahun")]
        [('tahun', 'year')]
    """

    file_name = "model.npz"
    _writer: "LemmaWriter | None"

    def __init__(self, vocab: Vocab, name: str, *, overwrite: bool = False) -> None:
        self.vocab, self.name, self.overwrite = vocab, name, overwrite
        self.state = None

    @property
    def state(self) -> "LemmaModel | None":
        """The trained model, or None until one is trained or loaded."""
        return self._writer.model if self._writer else None

    @state.setter
    def state(self, model: "LemmaModel | None") -> None:
        self._writer = None
        if model:
            from .docs.lemmas import LemmaWriter

            self._writer = LemmaWriter(model)
            set_stop_words(self.vocab, model.stop_words)

    def _state_format(self) -> "Format[Any]":
        from ..lemmas.model import LEMMA_MODEL

        return LEMMA_MODEL

    def __call__(self, doc: Doc) -> Doc:
        """Annotate one Doc. For many Docs, `pipe` is faster.

        Args:
            doc: A tagged Doc. It is changed in place.

        Returns:
            The same Doc.

        Raises:
            XposError: The lemmatizer is not trained.

        Example:
            >>> import spacy
            >>> from spacy.tokens import Doc
            >>> nlp = spacy.load("tagger")
            >>> doc = Doc(nlp.vocab, words=["Air", "Jakarta"], pos=["NOUN", "PROPN"])
            >>> [token.lemma_ for token in nlp.get_pipe("xpos_lemmatizer")(doc)]
            ['air', 'Jakarta']
        """
        self._annotate([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        """Annotate many Docs, a batch at a time. `nlp.pipe` calls this.

        Args:
            stream: Tagged Docs. They are changed in place.
            batch_size: How many to annotate at once.

        Yields:
            The same Docs, in the same order.

        Example:
            >>> import spacy
            >>> nlp = spacy.load("tagger")
            >>> [doc[0].lemma_ for doc in nlp.pipe(["Saya membaca.", "Dia membaca."])]
            ['saya', 'dia']
        """
        return annotate_in_batches(self, self._annotate, stream, batch_size)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        replace: bool = False,
    ) -> None:
        """Learn from the lemmas and features of some examples. A trained one stays as it is.

        Args:
            get_examples: A function that returns all the examples. If they have no lemmas, each
                word will be its own.
            nlp: The pipeline. It is used only to check the training config.
            replace: Whether to throw a trained model away. To improve one, use `update`.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.blank("en")
            >>> lemmatizer = nlp.add_pipe("xpos_lemmatizer")
            >>> gold = {"pos": ["NOUN"], "lemmas": ["mouse"]}
            >>> lemmatizer.initialize(lambda: [Example.from_dict(nlp.make_doc("mice"), gold)])
            >>> lemmatizer.state.lemmatizer("Mice", "NOUN")
            'mouse'
        """
        if replace or not self.state:
            from .training.lemmas import learn_from_docs

            require_all_examples(nlp, self.name)
            self.state = learn_from_docs(example.reference for example in get_examples())

    def update(
        self, examples: Iterable[Example], *, losses: dict[str, float] | None = None, **_: Any
    ) -> dict[str, float]:
        """Take on the lemmas and features of the examples' own words. The rules stay as they are.

        Args:
            examples: Their reference Docs are read. Words without a lemma are passed over.
            losses: It is returned as it is.
            **_: spaCy's settings for neural networks have no effect.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.load("tagger")
            >>> gold = {"pos": ["PRON", "VERB"], "lemmas": ["aku", "baca"]}
            >>> losses = nlp.update([Example.from_dict(nlp.make_doc("Saya membaca"), gold)])
            >>> [token.lemma_ for token in nlp("Saya membaca")]
            ['aku', 'baca']
        """
        docs = [example.reference for example in examples]
        if self._writer and any(
            x.has_annotation("LEMMA") or x.has_annotation("MORPH") for x in docs
        ):
            from .training.lemmas import add_docs

            add_docs(self._writer.model, docs)
            self._writer.forget()
        return losses or {}

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Score lemmas and features as spaCy's own components do. `nlp.evaluate` calls this.

        Args:
            examples: Pairs of a Doc that the pipeline has annotated and its reference.
            **kwargs: spaCy's settings for scorers, which are ignored.

        Returns:
            A dict with "lemma_acc", which counts case and punctuation too, and with "morph_acc" if
            features were taught. Each is None if no reference has any.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.load("tagger")
            >>> example = Example.from_dict(nlp.make_doc("Air"), {"lemmas": ["air"]})
            >>> nlp.evaluate([example])["lemma_acc"]
            1.0
        """
        examples = list(examples)
        # `spacy convert` keeps the "_" of a word that has no lemma.
        missing = {0, self.vocab.strings.add("_")}
        scores = Scorer.score_token_attr(examples, "lemma", missing_values=missing)
        if self.state and self.state.features.known:
            scores |= Scorer.score_token_attr(
                examples, "morph", getter=lambda x, _: str(x.morph) or 0
            )
        return scores

    def _annotate(self, docs: list[Doc]) -> None:
        if not self._writer:
            raise XposError(
                f"The component '{self.name}' is not trained. Build a pipeline with `python -m "
                "spacy_xpos build` and take its own with nlp.add_pipe('xpos_lemmatizer', "
                "source=...), or train on examples with lemmas by nlp.initialize(lambda: examples)."
            )
        self._writer.write(docs, overwrite=self.overwrite)
