"""The component `xpos_mapper`, which rewrites `token.pos_` from `token.tag_` after any tagger.

spaCy imports this module for every pipeline, so its heavy imports are inside functions. The
examples run from the repository's root, after this command:

    python -m spacy_xpos build assets/sample/manifest.yml tagger
"""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.scorer import Scorer
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.training import Example

from ..about import registered
from ..errors import XposError, suggest
from ..text.tags import SPACE_TAG, TO_UD, UD_TAGS
from .docs.multiword import fused_tokens
from .stored import StoredPipe
from .tagger import Tagger

if TYPE_CHECKING:
    from ..formats.storage.store import Format

# The tags that need no entry in a table: both universal tagsets, and the tags of white space.
_BUILT_IN_TABLE = TO_UD | {SPACE_TAG: "SPACE", "SPACE": "SPACE"}
# Untagged examples with fewer tokens than this are not learned from. That rules out the one made-up
# sentence that `nlp.initialize()` passes when it is given no examples.
_MIN_UNTAGGED_TOKENS = 20
# If fewer of the tagged tokens have a `pos_`, the fine tags have more to teach than those.
_LEAST_SHARE_WITH_POS = 0.5


@Language.factory(
    registered("xpos_mapper"),
    requires=["token.tag"],
    assigns=["token.pos"],
    default_config={"table": None, "fallback": "X"},
    default_score_weights={"pos_acc": 1.0},
)
def make_mapper(nlp: Language, name: str, table: dict[str, str] | None, fallback: str) -> "Mapper":
    """Make a `Mapper`. spaCy calls this for `nlp.add_pipe("xpos_mapper")`.

    Args:
        nlp: The pipeline. spaCy passes it to every factory, and this one does not use it.
        name: The component's name in the pipeline.
        table: The universal tag of each fine tag. It is None by default, and `Mapper.initialize`
            can then read or learn one.
        fallback: The universal tag for a fine tag that the table lacks, which is "X" by default.
            With "", such a token keeps its `pos_`.

    Returns:
        The new component.

    Raises:
        XposError: The fallback or a value in the table is not a universal tag.

    Example:
        >>> import spacy
        >>> from spacy.tokens import Doc
        >>> nlp = spacy.blank("en")
        >>> mapper = nlp.add_pipe("xpos_mapper", config={"table": {"NNS": "NOUN", "VBP": "VERB"}})
        >>> doc = nlp(Doc(nlp.vocab, words=["Dogs", "bark"], tags=["NNS", "VBP"]))
        >>> [token.pos_ for token in doc]
        ['NOUN', 'VERB']
    """
    return Mapper(name, table=table, fallback=fallback)


class Mapper(StoredPipe):
    """A pipeline component that looks up each token's `tag_` in a table, and sets its `pos_`.

    UD's 17 tags and the papers' 12 need no entry in the table. spaCy allows only UD's tags in
    `pos_`, so PRT becomes PART, "." becomes PUNCT, and CONJ becomes CCONJ.

    Args:
        name: The component's name, which its messages use.
        table: The universal tag of each fine tag. It is saved with the pipeline.
        fallback: The universal tag for a fine tag that the table lacks. With "", such a token keeps
            its `pos_`.

    Raises:
        XposError: The fallback or a value in the table is not a universal tag.

    Example:
        >>> import spacy
        >>> nlp = spacy.load("tagger")
        >>> nlp.get_pipe("xpos_mapper").state = {"PRON": "NOUN"}
        >>> [(token.tag_, token.pos_) for token in nlp("Saya membaca buku.")][:2]
        [('PRON', 'NOUN'), ('VERB', 'VERB')]
    """

    file_name = "table.npz"
    _pos_tagger: Tagger | None  # see `initialize`

    def __init__(
        self, name: str, *, table: Mapping[str, str] | None = None, fallback: str = "X"
    ) -> None:
        self.name = name
        self._fallback = POS_IDS[self._checked_pos(fallback, "fallback")] if fallback else None
        self._warned: set[int] = set()  # the hashes of the unknown tags that have had a warning
        self.state = table or {}

    def _state_format(self) -> "Format[Any]":
        from .states.mapper import MAPPER

        return MAPPER

    @property
    def _stored(self) -> tuple[dict[str, str], Any]:
        return self.state, self._pos_tagger and self._pos_tagger.state

    def _restore(self, stored: tuple[dict[str, str], Any]) -> None:
        self.state, model = stored
        if model:
            self._pos_tagger = Tagger(self.name)
            self._pos_tagger.state = model

    @property
    def state(self) -> dict[str, str]:
        """The table from fine tags to UD's tags.

        To change it, assign a new table. Changing this dict in place has no effect on tagging.

        Raises:
            XposError: A value in an assigned table is not a universal tag.

        Example:
            >>> import spacy
            >>> mapper = spacy.blank("en").add_pipe("xpos_mapper")
            >>> mapper.state = {"NN": "NOUN", "RP": "PRT"}
            >>> mapper.state
            {'NN': 'NOUN', 'RP': 'PART'}
        """
        return self._table

    @state.setter
    def state(self, table: Mapping[str, str]) -> None:
        self._table = {tag: self._checked_pos(pos, f"'{tag}'") for tag, pos in table.items()}
        self._pos_tagger = None  # a new table overrules it
        # Tagging uses spaCy's integer ids, which saves making a string for each token.
        full_table = _BUILT_IN_TABLE | self._table
        self._pos_of = {get_string_id(tag): int(POS_IDS[pos]) for tag, pos in full_table.items()}

    def __call__(self, doc: Doc) -> Doc:
        """Set the `pos_` of each token that has a `tag_`.

        A tag that the table lacks gets the fallback, with a `UserWarning` the first time.

        Args:
            doc: A tagged Doc. It is changed in place.

        Returns:
            The same Doc.

        Example:
            >>> import spacy
            >>> from spacy.tokens import Doc
            >>> nlp = spacy.blank("en")
            >>> mapper = nlp.add_pipe("xpos_mapper", config={"table": {"VB": "VERB"}})
            >>> doc = mapper(Doc(nlp.vocab, words=["Give", "up", "now"], tags=["VB", "PRT", ""]))
            >>> [token.pos_ for token in doc]
            ['VERB', 'PART', '']
        """
        if self._pos_tagger:
            return self._set_own_tags(doc, self._pos_tagger(doc.copy()))
        pos_of = self._pos_of
        for token in doc:
            if pos := pos_of.get(token.tag):
                token.pos = pos
            elif token.tag:
                self._warn_once(token.tag, token.tag_)
                token.pos = self._fallback or token.pos
        for _, words in fused_tokens(doc):
            for word in words:
                word_pos = pos_of.get(get_string_id(word["tag"]), self._fallback)
                if word["tag"] and word_pos:
                    word["pos"] = doc.vocab.strings[word_pos]
        return doc

    def _set_own_tags(self, doc: Doc, tagged: Doc) -> Doc:
        """Set `pos_` from a copy of the Doc that has universal tags."""
        for token, copy in zip(doc, tagged, strict=True):
            if token.tag:
                token.pos_ = _BUILT_IN_TABLE[copy.tag_]
        for (_, words), (_, copies) in zip(fused_tokens(doc), fused_tokens(tagged), strict=True):
            for word, word_copy in zip(words, copies, strict=True):
                word["pos"] = _BUILT_IN_TABLE[word_copy["tag"]]
        return doc

    def update(self, examples: Iterable[Example], **settings: Any) -> dict[str, float]:
        """Fine-tune the mapper's own tagger as `Tagger.update` does. A table stays as it is."""
        if self._pos_tagger:
            self._pos_tagger.update(_with_pos_alone(example.reference for example in examples))
        return settings.get("losses") or {}

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        path: Path | None = None,
        lang: str | None = None,
        tags: int = 17,
        pins: Path | None = None,
        pipeline: str | None = None,
        dictionaries: list[Path] | None = None,
        word_order: dict[str, str] | None = None,
        wals: Path | None = None,
        source: str | None = None,
    ) -> None:
        """Read the table from a file, or make one from examples.

        With `path`, that file replaces the table. Otherwise a table that the component already has
        is kept, and none is made behind a loaded `xpos_tagger` with universal tags.

        In any other case, a fine tag that has a `pos_` in the examples takes its most frequent one,
        and the other tags are learned as by `spacy_xpos.learn_map`. The arguments from `lang`
        onwards are for that learning, and any warnings from it are `UserWarning`s.

        Fine tags are harder to learn than universal ones, and need not decide them. So behind an
        `xpos_tagger` that has just learned fine tags from examples that also have `pos_`, the
        mapper learns `pos_` with a tagger of its own, unless there are `pins`.

        Args:
            get_examples: A function that returns the examples. Their reference Docs are read.
            nlp: The pipeline. If the examples have no tags, and it has a trained tagger before this
                component, that tagger tags copies of them.
            path: A file with a fine tag, a tab and a universal tag on each line.
            lang: The code of the language. By default it is the pipeline's.
            tags: The size of the universal tagset: 17 for UD's, or 12 for the papers'.
            pins: A file like `path`, whose entries stay as they are while the others are learned.
                They take precedence over the examples' `pos_`.
            pipeline: The name or folder of a tagger for the language, whose tags are evidence.
            dictionaries: Files that list words with their universal tags, as further evidence.
            word_order: Facts by which to choose the source language, such as {"clause": "SOV"}.
            wals: The `cldf` folder of WALS, in which those facts are looked up.
            source: The code of the language to compare with, in place of the nearest one.

        Raises:
            XposError: A file or the `pipeline` cannot be read, a setting is invalid, a file gives a
                tag that is not universal, or the examples have too many different tags.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.blank("en")
            >>> mapper = nlp.add_pipe("xpos_mapper")
            >>> gold = {"tags": ["NNS", "VBP"], "pos": ["NOUN", "VERB"]}
            >>> examples = [Example.from_dict(nlp.make_doc("Dogs bark"), gold)]
            >>> mapper.initialize(lambda: examples, nlp=nlp)
            >>> sorted(mapper.state.items())
            [('NNS', 'NOUN'), ('VBP', 'VERB')]
        """
        if path is not None:
            self.state = self._read_table(path)
            return
        earlier = takewhile(lambda entry: entry[1] is not self, nlp.components if nlp else ())
        taggers = [pipe for _, pipe in earlier if isinstance(pipe, Tagger) and pipe.labels]
        needs_no_table = any(not x.is_new and set(x.labels) <= TO_UD.keys() for x in taggers[-1:])
        if self.state or (needs_no_table and not pins):
            return

        docs = self._with_tags([example.reference for example in get_examples()], nlp)
        counts = Counter((token.tag_, token.pos_) for doc in docs for token in doc if token.tag_)
        # The most frequent pairs come last, so they overwrite the others with the same tag.
        table = {
            tag: pos for (tag, pos), _ in reversed(counts.most_common()) if pos in _BUILT_IN_TABLE
        }
        # "_" is how CoNLL-U writes that a word has no tag.
        unmapped_tags = {tag for tag, _ in counts} - {"_", *table, *_BUILT_IN_TABLE}
        if unmapped_tags or (pins and counts):
            from .training.map_hints import Hints, map_docs

            lang = lang or (nlp.meta["lang"] if nlp else "und")
            hints = Hints(
                pins=pins,
                pipeline=pipeline,
                dictionaries=dictionaries or (),
                word_order=word_order or {},
                wals=wals,
                source=source,
            )
            table |= map_docs(docs, lang, tags, hints, known=table, name=self.name)
        self.state = table

        with_pos = Counter({(tag, pos): n for (tag, pos), n in counts.items() if pos})
        tags_differ = any(
            _BUILT_IN_TABLE.get(tag, "") != pos for tag, pos in with_pos if tag != "_"
        )
        has_pos = with_pos.total() >= _LEAST_SHARE_WITH_POS * counts.total()
        if taggers and taggers[-1].is_new and tags_differ and has_pos and not pins:
            self._pos_tagger = Tagger(self.name)
            self._pos_tagger.initialize(lambda: _with_pos_alone(docs))

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Score the predicted `pos_` against the reference. `nlp.evaluate` calls this.

        Args:
            examples: Pairs of a Doc that the pipeline has tagged and its reference.
            **kwargs: spaCy's settings for scorers, which are ignored.

        Returns:
            A dict whose "pos_acc" is the accuracy from 0 to 1, or None if no reference has a
            `pos_`.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.load("tagger")
            >>> gold = {"pos": ["PRON", "VERB", "NOUN", "PUNCT"]}
            >>> example = Example.from_dict(nlp("Saya membaca buku."), gold)
            >>> nlp.get_pipe("xpos_mapper").score([example])
            {'pos_acc': 1.0}
        """
        return Scorer.score_token_attr(examples, "pos")

    def _read_table(self, path: Path) -> dict[str, str]:
        from ..formats.io.files import File
        from ..formats.tagsets.tag_maps import read_tag_map

        return {
            tag: self._checked_pos(pos, f"{path}, line {line}")
            for tag, (line, pos) in read_tag_map(File(Path(path))).items()
        }

    def _with_tags(self, docs: list[Doc], nlp: Language | None) -> list[Doc]:
        """Return copies of untagged Docs, as the components before this one tag them.

        The Docs themselves are returned if any has tags, if they are too short to learn from, or if
        no trained tagger comes before this component.
        """
        if (
            nlp is None
            or sum(map(len, docs)) < _MIN_UNTAGGED_TOKENS
            or any(doc.has_annotation("TAG") for doc in docs)
        ):
            return docs
        earlier = list(
            takewhile(lambda name_and_pipe: name_and_pipe[1] is not self, nlp.components)
        )
        # An untrained tagger has empty `labels`. One without that attribute is taken to be ready.
        has_trained_tagger = any(
            "token.tag" in nlp.get_pipe_meta(name).assigns and getattr(pipe, "labels", True)
            for name, pipe in earlier
        )
        if not has_trained_tagger:
            return docs
        docs = [doc.copy() for doc in docs]
        for _, pipe in earlier:
            docs = list(pipe.pipe(docs) if hasattr(pipe, "pipe") else map(pipe, docs))
        return docs

    def _checked_pos(self, pos: str, origin: str) -> str:
        """Return a universal tag under UD's name, or raise an error that names its `origin`."""
        if pos not in _BUILT_IN_TABLE:
            raise XposError(
                f"{self.name}, {origin}: '{pos}' is not a universal tag. {suggest(pos, UD_TAGS)}"
            )
        return _BUILT_IN_TABLE[pos]

    def _warn_once(self, tag_hash: int, tag: str) -> None:
        if tag_hash not in self._warned:
            self._warned.add(tag_hash)
            warnings.warn(
                f"{self.name} has no entry for the tag '{tag}', and uses its fallback. "
                "Add the tag to its table.",
                stacklevel=3,
            )


def _with_pos_alone(docs: Iterable[Doc]) -> list[Example]:
    """Return examples of copies of the Docs that have no fine tags."""
    copies = [doc.copy() for doc in docs]
    for token in chain.from_iterable(copies):
        token.tag = 0
    return [Example(copy, copy) for copy in copies]
