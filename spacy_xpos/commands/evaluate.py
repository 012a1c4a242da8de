"""Scoring a pipeline on gold tags."""

import json
from collections.abc import Sequence
from pathlib import Path

from spacy.language import Language

from ..components.scoring import score
from ..evaluation.scores import Scores
from ..formats.dictionary import read_dictionary
from ..formats.files import File
from ..formats.manifest import TaggedEntry, read_manifest
from ..formats.output import require_not_an_input, write_text
from ..formats.pipelines import load_pipeline
from ..formats.tagged import Treebank, read_gold
from ..text.corpus import Corpus
from ..text.lexicon import Lexicon


def evaluate(
    pipeline: str | Path | Language,
    gold: str | Path,
    *,
    output: str | Path | None = None,
    against: str | Path | Language | None = None,
    dictionaries: Sequence[str | Path] = (),
    many_to_one: bool = False,
) -> Scores | None:
    """Score `token.pos_` on a gold file, or on a manifest's. None if the manifest has no gold.

    `output` is a JSON file for the scores, and `against` a pipeline to compare with.
    `dictionaries` are analysed in place of the pipeline's own.
    """
    path = Path(gold)
    entry = (
        read_manifest(path).gold if path.suffix in (".yml", ".yaml") else TaggedEntry(File(path))
    )
    scores = None
    if entry:
        treebank, nlp = read_gold(entry.file, entry.tag_map), load_pipeline(pipeline)
        rival = None if against is None else load_pipeline(against)
        lexicon = _lexicon(dictionaries, nlp.meta["lang"], treebank) if dictionaries else None
        scores = score(nlp, treebank, rival, lexicon, many_to_one)
    if output:
        require_not_an_input(Path(output), path)
        content = scores.as_json() if scores else {"version": 1}
        write_text(Path(output), json.dumps(content, indent=2))
    return scores


def _lexicon(paths: Sequence[str | Path], lang: str, treebank: Treebank) -> Lexicon:
    read = (read_dictionary(File(Path(path), lang=lang), lang) for path in paths)
    text = Corpus.from_sentences(sentence.words for sentence in treebank.sentences)
    return Lexicon.for_text((entry for d in read for entry in d.entries.items()), text)
