"""What the calibration is learned from: jobs that have been run up to their type constraints."""

import shutil
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from spacy_xpos.constraints.calibration.shipped import Calibration
from spacy_xpos.constraints.calibration.word_evidence import WordDescriber
from spacy_xpos.errors import file_error
from spacy_xpos.evaluation.sample import TaggedSample, has_capitals
from spacy_xpos.formats.jobs.manifest import Manifest
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.models.networks.role_network import RoleNetwork, words_by_part
from spacy_xpos.models.spellings.respeller import Respeller
from spacy_xpos.runtime.progress import show_progress
from spacy_xpos.steps.constrain_types import gather_evidence
from spacy_xpos.steps.methods import Method
from spacy_xpos.steps.project_tokens import project_tokens
from spacy_xpos.steps.train.fitting import fit_tagger
from spacy_xpos.steps.work.folder import WorkFolder, load_votes
from spacy_xpos.steps.work.outputs import ALIGNED, PREPARED
from spacy_xpos.steps.workflow import run_until_training
from spacy_xpos.text.corpus import Corpus, sum_rows
from spacy_xpos.text.language_codes import codes_of
from spacy_xpos.text.spelling import fold
from spacy_xpos.text.tags import TO_UD, UD_TAGS
from spacy_xpos.text.word_scores import OWN

from .role_network import TaggedTokens

# The n gold tokens of a word weigh n ** (1 - this) together. So 0 would weigh all tokens equally,
# and 1 all words. Rare words deserve more than their share of the tokens, because the tagger
# learns its affixes from them. It is a tuned value.
_FREQUENCY_DAMPING = 0.4
_FULL_GOLD_TOKENS = 8000  # a gold text with fewer counts less, by the square root of its size


@dataclass(frozen=True)
class Case:
    """A job whose steps have been run up to the type constraints, with its gold text."""

    name: str
    lang: str  # the first of `codes_of`, so that all jobs in one language have the same code
    source_langs: tuple[str, ...]  # in the same form
    method: Method
    folder: Path  # holds the outputs of the steps
    gold: Corpus
    tags: np.ndarray  # [gold tokens]: positions in UD_TAGS, or -1 for a token without a gold tag

    @classmethod
    def prepare(cls, job: Manifest, folder: Path, method: Method) -> "Case":
        """Run the job's steps in `folder`, unless that has been done, and read its gold text.

        Raises:
            XposError: If the job lacks `bitexts` or `gold`.
        """
        if not (job.gold and job.bitexts):
            raise file_error(job.name, None, "calibration needs `bitexts` and `gold`. Add them.")
        # The method's own types are left out, since they would need the calibration being fitted.
        with show_progress(shown=False):
            work = run_until_training(job, folder, replace(method, types=None))
        sentences = read_gold(job.gold.file, job.gold.tag_map).sentences
        gold = Corpus.from_sentences(sentence.words for sentence in sentences)
        prepared = work.load(PREPARED)
        if rules := prepared.models.spellings:
            text = prepared.text.first.target
            uses = zip(text.words, text.word_counts().tolist(), strict=True)
            gold = Corpus.from_sentences(Respeller.of(rules, uses).respell(gold))
        tags = [tag for sentence in sentences for tag in sentence.tags]
        return cls(
            name=Path(job.name).stem,
            lang=codes_of(job.lang)[0],
            source_langs=tuple(codes_of(source.lang)[0] for source in prepared.text.first.sources),
            method=method,
            folder=work.folder,
            gold=gold.map_words(lambda word: unicodedata.normalize("NFC", word)),
            tags=np.array([UD_TAGS.index(TO_UD[tag]) if tag else -1 for tag in tags]),
        )

    def involves(self, langs: list[str]) -> bool:
        """Return whether the case has any of these languages' gold, even in a source's tagger."""
        return not set(langs).isdisjoint([self.lang, *self.source_langs])

    def examples(self, first: RoleNetwork | None) -> TaggedTokens:
        """Return the gold's tokens, with each word described by what the job's text shows of it.

        That is the first round of `word_evidence`, or the second if `first` is given.
        """
        work = WorkFolder(self.folder)
        prepared, method = work.corpus_and_method(self.method)
        evidence = gather_evidence(work, prepared, method)
        pieces, hosts = prepared.models.clitics.split_text(self.gold)  # as the tagger will see it
        rows = pieces.word_ids_in(evidence.text)
        new_words = [word for word, row in zip(pieces.words, rows, strict=True) if row < 0]
        rows[rows < 0] = len(evidence.text.words) + np.arange(len(new_words))

        has_tag = self.tags >= 0
        words = np.append(rows, -1)[words_by_part(pieces)[hosts[has_tag]]]
        weights = np.bincount(words[:, OWN])[words[:, OWN]] ** -_FREQUENCY_DAMPING
        weights *= np.sqrt(min(len(words) / _FULL_GOLD_TOKENS, 1)) / weights.sum()
        describer = WordDescriber(evidence, new_words)
        names, values = describer.second_round(first) if first else describer.first_round()
        used = np.unique(words[words >= 0])  # the other rows would only take up memory
        renumbered = np.where(words >= 0, np.searchsorted(used, words), -1)
        return TaggedTokens(names, values[used], renumbered, self.tags[has_tag], weights)

    def build(self, calibration: Calibration) -> TaggedSample:
        """Train the case's tagger with this calibration, and tag a sample of its text."""
        work = WorkFolder(self.folder)
        prepared, method = work.corpus_and_method(self.method)
        types = method.types(gather_evidence(work, prepared, method), calibration)
        with show_progress(shown=False):
            model = fit_tagger(work, prepared, method, types)[0]
        return TaggedSample.of(model, *load_votes(work, prepared, method), types)

    def without_capitals(self) -> "Case":
        """Return the case as it would be in a script that has no capitals."""
        return self._respelled("without capitals", str.lower)

    def with_capitalized_nouns(self) -> "Case":
        """Return the case as it would be if, as in German, all nouns were capitalized."""
        work = WorkFolder(self.folder)
        text, votes = load_votes(work, *work.corpus_and_method(self.method))
        gold_votes = np.eye(len(UD_TAGS))[self.tags] * (self.tags >= 0)[:, None]
        is_noun: dict[str, bool] = {}
        for corpus, token_votes in ((text, votes.tags), (self.gold, gold_votes)):  # the gold wins
            folded = corpus.map_words(fold)
            by_word = sum_rows(folded.ids, token_votes, len(folded.words))
            by_word[:, UD_TAGS.index("NOUN")] += 0.1  # a word without votes is probably one
            nouns = by_word.argmax(axis=1) == UD_TAGS.index("NOUN")
            is_noun.update(zip(folded.words, nouns.tolist(), strict=True))
        return self._respelled(
            "with capitalized nouns",
            lambda word: word[0].upper() + word[1:] if is_noun.get(fold(word)) else word,
        )

    def _respelled(self, description: str, respell: Callable[[str], str]) -> "Case":
        """Return a copy with its words in another case. That changes no link."""
        folder = self.folder / description.replace(" ", "-")
        folder.mkdir(exist_ok=True)
        work, copy = WorkFolder(self.folder), WorkFolder(folder)
        prepared = work.load(PREPARED)
        first = replace(prepared.text.first, target=prepared.text.first.target.map_words(respell))
        copy.save(PREPARED, replace(prepared, text=replace(prepared.text, first=first)))
        shutil.copyfile(work.path(ALIGNED), copy.path(ALIGNED))
        with show_progress(shown=False):
            project_tokens(copy, self.method)
        gold = self.gold.map_words(respell)
        return replace(self, name=f"{self.name}, {description}", folder=folder, gold=gold)

    @property
    def can_be_respelled(self) -> bool:
        """Whether the gold has capitals, and the text is in one shard."""
        work = WorkFolder(self.folder)
        return has_capitals(self.gold) and work.shards().size == 1
