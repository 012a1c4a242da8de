"""The component `xpos_tagger`, which writes `token.tag_`.

spaCy imports this module for every pipeline, so its heavy imports are inside functions. The
examples run from the repository's root, after this command:

    python -m spacy_xpos build assets/sample/manifest.yml tagger
"""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace as replace_fields
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..about import registered
from ..errors import XposError
from ..text.tags import SPACE_TAG
from .spacy_protocol import (
    annotate_in_batches,
    read_attributes,
    require_all_examples,
    vocabs_of,
    write_attributes,
)
from .stored import StoredPipe

if TYPE_CHECKING:
    from ..formats.storage.store import Format
    from ..models.chain.model import Chain
    from .docs.batch import Batch
    from .docs.reader import DocReader
    from .training.examples import TaggedSentence

_WRITTEN = [int(TAG)]  # spaCy is slower with its own enum


@Language.factory(
    registered("xpos_tagger"),
    assigns=["token.tag"],
    default_config={"overwrite": True, "scorer": {"@scorers": "spacy.tagger_scorer.v1"}},
    default_score_weights={"tag_acc": 1.0},
)
def make_tagger(nlp: Language, name: str, overwrite: bool, scorer: Callable | None) -> "Tagger":
    """Make an untrained `Tagger`. spaCy calls this for `nlp.add_pipe("xpos_tagger")`.

    Args:
        nlp: The pipeline. spaCy passes it to every factory, and this one does not use it.
        name: The component's name in the pipeline.
        overwrite: Whether to replace the tags that tokens already have. It is true by default.
        scorer: The function that scores examples. By default it is spaCy's, which gives "tag_acc".

    Returns:
        The new component. It must be trained with `initialize`, or loaded, before it can tag.

    Example:
        >>> import spacy
        >>> nlp = spacy.blank("xx")
        >>> tagger = nlp.add_pipe("xpos_tagger", config={"overwrite": False})
        >>> tagger.labels
        ()
    """
    return Tagger(name, overwrite=overwrite, scorer=scorer)


class Tagger(StoredPipe):
    """A pipeline component that sets each token's `tag_` with a trained CRF or HMM.

    It follows the sentence starts that a Doc has. Where there are none, it starts a sentence after
    final punctuation, but does not write that to the Doc. White space is tagged "_SP". Neither it
    nor the Ethiopic word separator counts as a neighbour. The words of a fused token are tagged one
    by one, and the token gets the tag of its first content word, or else of its first word.

    Args:
        name: The component's name, which its messages use.
        overwrite: Whether to replace the tags that tokens already have.
        scorer: The function that `score` calls on examples. With None, there are no scores.

    Example:
        >>> import spacy
        >>> nlp = spacy.load("tagger")
        >>> [(token.text, token.tag_) for token in nlp("Saya membaca buku.")]
        [('Saya', 'PRON'), ('membaca', 'VERB'), ('buku', 'NOUN'), ('.', 'PUNCT')]
    """

    file_name = "model.npz"
    _state: "Chain | None"
    _refit: "Callable[[], Chain] | None"  # it learns the examples that `_state` has not yet seen

    def __init__(
        self, name: str, *, overwrite: bool = True, scorer: Callable | None = None
    ) -> None:
        self.name = name
        self.overwrite = overwrite
        self.scorer = scorer
        self.state = None
        self._built_meta: dict[str, Any] = {}  # of the built pipeline that it was loaded from

    @property
    def state(self) -> "Chain | None":
        """The trained model, or None until one is trained or loaded."""
        if self._refit:
            self._state, self._refit = self._refit(), None
        return self._state

    @state.setter
    def state(self, model: "Chain | None") -> None:
        self._state = self._base = model
        self._lessons: set[TaggedSentence] = set()  # all that `update` has added to `_base`
        self._first_lessons: set[TaggedSentence] = set()  # those that `initialize` trained it on
        self._refit = None

    @property
    def is_new(self) -> bool:
        """Whether `initialize` has trained it, rather than its being loaded."""
        return bool(self._first_lessons)

    @property
    def origin(self) -> dict[str, Any]:
        """The "lang", "sources" and "requirements" of the build that made it, if one did.

        If it has been fine-tuned since, "is_tuned" is true.
        """
        origin = self._base.origin if self._base else {}
        if self._built_meta:
            from .states.origin import origin_of

            origin = origin | origin_of(self._built_meta)
        return origin | {"is_tuned": True} if origin and self.state is not self._base else origin

    @property
    def _stored(self) -> "Chain | None":
        return self.state and replace_fields(self.state, origin=self.origin)

    def _restore(self, stored: "Chain | None") -> None:
        self.state, self._built_meta = stored, {}

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Tagger":
        """Load the tagger. One that is in a built pipeline takes its `origin` from there."""
        super().from_disk(path)
        meta_file = Path(path).parent / "meta.json"
        if Path(path).name == "xpos_tagger" and meta_file.is_file():
            meta = json.loads(meta_file.read_bytes())
            self._built_meta = meta if "xpos" in meta else {}
        return self

    def _state_format(self) -> "Format[Any]":
        from ..models.chain.storage import TAGGER

        return TAGGER

    @property
    def labels(self) -> tuple[str, ...]:
        """The tags that the model gives, in the order of the columns of `probabilities`.

        "_SP" is not among them. An untrained tagger has none.

        Example:
            >>> import spacy
            >>> spacy.load("tagger").get_pipe("xpos_tagger").labels[:4]
            ('ADJ', 'ADP', 'ADV', 'AUX')
        """
        model = self._base or self.state  # fine-tuning changes no label, so it need not run here
        return model.labels if model else ()

    def __call__(self, doc: Doc) -> Doc:
        """Tag one Doc. For many Docs, `pipe` is faster.

        Args:
            doc: The Doc to tag. It is changed in place.

        Returns:
            The same Doc.

        Raises:
            XposError: The tagger is not trained.

        Example:
            >>> import spacy
            >>> nlp = spacy.load("tagger")
            >>> doc = nlp.get_pipe("xpos_tagger")(nlp.make_doc("Saya membaca buku."))
            >>> [token.tag_ for token in doc]
            ['PRON', 'VERB', 'NOUN', 'PUNCT']
        """
        self._tag([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        """Tag many Docs, a batch at a time. `nlp.pipe` calls this.

        Args:
            stream: The Docs to tag. They are changed in place.
            batch_size: How many Docs to tag at once. It affects speed and memory, but not the tags.

        Yields:
            The same Docs, in the same order.

        Raises:
            XposError: The tagger is not trained. Like any error, this goes to the component's error
                handler, which raises it by default. If the handler returns, the batch is skipped.

        Example:
            >>> import spacy
            >>> nlp = spacy.load("tagger")
            >>> docs = map(nlp.make_doc, ["Saya membaca buku.", "Saya membaca buku di rumah."])
            >>> for doc in nlp.get_pipe("xpos_tagger").pipe(docs):
            ...     print(*(token.tag_ for token in doc))
            PRON VERB NOUN PUNCT
            PRON VERB NOUN ADP NOUN PUNCT
        """
        return annotate_in_batches(self, self._tag, stream, batch_size)

    def probabilities(self, doc: Doc) -> np.ndarray:
        """Return the probability of each label for each token, given its whole sentence.

        These are the model's marginals. For a tagger that was learned from projected tags, they are
        not calibrated against gold tags.

        Args:
            doc: A Doc, which need not be tagged. It is not changed.

        Returns:
            A float32 array [len(doc), len(labels)]. A row sums to 1, except that the row of white
            space is all zeros.

        Raises:
            XposError: The tagger is not trained.

        Example:
            >>> import spacy
            >>> nlp = spacy.load("tagger")
            >>> tagger = nlp.get_pipe("xpos_tagger")
            >>> probabilities = tagger.probabilities(nlp.make_doc("Saya membaca buku."))
            >>> probabilities.shape
            (4, 17)
            >>> tagger.labels[probabilities[1].argmax()]
            'VERB'
        """
        batch = self._read([doc])
        word_probabilities = self._model.marginals(batch.text)
        tags = self._model.predict(batch.text) if batch.fused else None
        probabilities = np.zeros((len(doc), len(self.labels)), np.float32)
        probabilities[batch.is_word] = word_probabilities[batch.heads(tags, self.labels)]
        if self._punctuation_tag in self.labels:
            probabilities[batch.separating_marks, self.labels.index(self._punctuation_tag)] = 1
        return probabilities

    def tag_probabilities(self, docs: list[Doc]) -> list[list[list[float]]]:
        """Return how sure the model is of the tags that some Docs have been given.

        Args:
            docs: One or more tagged Docs.

        Returns:
            For each token of each Doc, a list with the probability of its tag. A fused token has
            one for each of its words, and white space has none.

        Example:
            >>> import spacy
            >>> nlp = spacy.load("tagger")
            >>> tagger = nlp.get_pipe("xpos_tagger")
            >>> [[[saya], [makan]]] = tagger.tag_probabilities([nlp("Saya makan")])
            >>> saya > 0.5
            True
        """
        batch = self._read(docs)
        return batch.of_own_tags(docs, self._model.marginals(batch.text), self.labels)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        l2: float = 0.3,
        iterations: int = 100,
        replace: bool = False,
    ) -> None:
        """Train a new CRF on tagged examples, in one go. A trained tagger stays as it is.

        The CRF learns the `tag_` of the reference Docs, or `pos_` where a Doc has no tags. Any
        tagset will do. An empty tag or "_" is unknown, and universal tags that are joined by bars,
        as in "NOUN|VERB", allow any of them. If the examples have no tags at all, the tagger stays
        as it is, so calling `nlp.initialize()` without examples does no harm.

        Args:
            get_examples: A function that returns all the training examples.
            nlp: The pipeline. It is used only to check the training config.
            l2: The strength of the penalty on the weights. A larger one fits the examples less
                closely.
            iterations: The greatest number of iterations of L-BFGS.
            replace: Whether to throw a trained tagger away. To improve one, use `update`.

        Raises:
            XposError: The config has `max_epochs = -1`, with which spaCy would pass only the first
                100 examples.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.blank("en")
            >>> tagger = nlp.add_pipe("xpos_tagger")
            >>> examples = [Example.from_dict(nlp.make_doc("Dogs bark"), {"tags": ["NNS", "VBP"]})]
            >>> tagger.initialize(lambda: examples, nlp=nlp)
            >>> [token.tag_ for token in nlp("Dogs bark")]
            ['NNS', 'VBP']
        """
        if self.state and not replace:
            return
        from .training.examples import learn, tagged_sentences

        require_all_examples(nlp, self.name)
        docs = (example.reference for example in get_examples())
        if sentences := list(tagged_sentences(docs, self._readers[True], prefers_pos=False)):
            self._restore(learn(sentences, None, l2=l2, iterations=iterations))
            self._first_lessons = set(sentences)

    def update(
        self, examples: Iterable[Example], *, losses: dict[str, float] | None = None, **_: Any
    ) -> dict[str, float]:
        """Learn from more tagged examples. `nlp.update` and `spacy train` call this.

        The examples are collected, and the tagger is fitted to all of them when it is next used or
        saved. So one pass is enough, and batches, order and repeats make no difference. It keeps
        what it knew of other words. A tagger with universal labels learns `pos_`, or `tag_` where a
        Doc has none. Any other learns `tag_`.

        Args:
            examples: Their reference Docs are read. Those without tags are passed over.
            losses: It is returned as it is, since nothing is fitted yet.
            **_: spaCy's settings for neural networks, such as `drop` and `sgd`, have no effect.

        Raises:
            XposError: An example has a tag that is not among the tagger's `labels`.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.load("tagger")
            >>> tags = {"pos": ["PRON", "VERB", "PROPN"]}
            >>> losses = nlp.update([Example.from_dict(nlp.make_doc("Saya membaca Buku"), tags)])
            >>> nlp("Saya membaca Buku")[2].pos_
            'PROPN'
        """
        docs = [example.reference for example in examples]
        if not any(doc.has_annotation("TAG") or doc.has_annotation("POS") for doc in docs):
            return losses or {}
        from .training.examples import (
            has_universal_labels,
            in_labels_of,
            learn_in_any_order,
            tagged_sentences,
        )

        base = self._base
        reader = self._readers[not base or base.features.spelling != 1]
        prefers_pos = base is not None and has_universal_labels(base)
        sentences = set(tagged_sentences(docs, reader, prefers_pos=prefers_pos))
        sentences -= self._first_lessons
        if base:
            sentences = {in_labels_of(base, sentence, self.name) for sentence in sorted(sentences)}
        if not sentences <= self._lessons:
            self._lessons |= sentences
            self._refit = partial(learn_in_any_order, self._lessons, base)
        return losses or {}

    @cached_property
    def _readers(self) -> dict[bool, "DocReader"]:
        """A reader for each value of `strips_invisible`, as the model may be replaced."""
        from .docs.reader import DocReader

        return {strips: DocReader(strips_invisible=strips) for strips in (False, True)}

    def _read(self, docs: list[Doc]) -> "Batch":
        from .docs.batch import read_batch

        is_version_1 = self._model.features.spelling == 1
        return read_batch(docs, self._readers[not is_version_1], marks_are_spaces=is_version_1)

    @property
    def _punctuation_tag(self) -> str:
        return "." if "." in self.labels else "PUNCT"

    @property
    def _model(self) -> "Chain":
        """The trained model. Without one, this raises an error that says how to get one."""
        if self.state is None:
            raise XposError(
                f"The component '{self.name}' is not trained. Build a pipeline with `python -m "
                "spacy_xpos build` and load it with spacy.load, take its tagger with "
                "nlp.add_pipe('xpos_tagger', source=...), or train on tagged examples with "
                "`spacy train` or nlp.initialize(lambda: examples)."
            )
        return self.state

    def _tag(self, docs: list[Doc]) -> None:
        """Tag a batch of Docs. The tags are written as arrays of hashes, not token by token."""
        model = self._model
        batch = self._read(docs)
        text = model.read(batch.text)
        tags = model.predict(text)
        if text.respelled is not None:
            batch.set_norms(docs, model.as_edited(text), text.respelled)
        batch.tag_fused_words(tags, model.labels, overwrite=self.overwrite)

        # Each vocabulary must know the tags' strings. A string's hash is the same in all of them.
        tag_names = (*model.labels, self._punctuation_tag, SPACE_TAG)
        for vocab in vocabs_of(docs):
            hashes = np.fromiter(map(vocab.strings.add, tag_names), np.uint64)
        token_hashes = hashes.take(tags[batch.heads(tags, model.labels)] if batch.fused else tags)
        if len(token_hashes) < len(batch.is_word):
            of_words, token_hashes = token_hashes, np.full(len(batch.is_word), hashes[-1])
            token_hashes[batch.separating_marks], token_hashes[batch.is_word] = hashes[-2], of_words
        if not self.overwrite:
            old_hashes = read_attributes(docs, _WRITTEN)[0]  # 0 where a token has no tag
            token_hashes = np.where(old_hashes, old_hashes, token_hashes)
        write_attributes(docs, _WRITTEN, token_hashes[:, None])
