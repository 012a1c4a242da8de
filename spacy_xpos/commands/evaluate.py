"""The `evaluate` command: scoring a pipeline on gold tags."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from spacy.language import Language

from ..errors import XposError
from ..evaluation.scores import Scores
from ..formats.dictionary import lexicon_for_text, read_dictionary
from ..formats.io.files import File
from ..formats.jobs.job_record import read_job
from ..formats.jobs.manifest import Manifest, TaggedEntry, read_manifest
from ..formats.languages.text_sample import TextSample
from ..formats.review.saved_page import is_saved_page
from ..formats.review.speakers import Speakers, gold_of
from ..formats.storage.pipelines import load_pipeline
from ..formats.tagged.sentence_set import SentenceSet
from ..formats.tagged.tree_flaws import flawed_trees
from ..formats.tagged.treebank import Treebank, read_gold
from ..formats.writing.output import require_usable_output
from ..formats.writing.replacing import Output
from ..pipelines.scoring import score, score_raw_text
from ..runtime.progress import announce
from ..text.lexicon import Lexicon


def evaluate(
    pipeline: str | Path | Language,
    gold: str | Path,
    *,
    output: str | Path | None = None,
    against: str | Path | Language | None = None,
    dictionaries: Sequence[str | Path] = (),
    many_to_one: bool = False,
    raw: bool = False,
    overwrite: bool = False,
) -> Scores | None:
    """Score a pipeline's `token.pos_` on gold tags, and its lemmas and trees if the gold has those.

    The pipeline gets the gold file's own words and sentences, so its tokenizer is not scored unless
    `raw` is true. Punctuation counts, and words tagged `_` do not. If a pipeline is given as the
    folder that `build` wrote, the labelled sentences that it learned from are left out.

    Args:
        pipeline: A pipeline's folder, its installed name, or the loaded pipeline.
        gold: Tagged text, such as CoNLL-U, a saved review page, or a manifest (.yml or .yaml) that
            names some.
        output: A JSON file to which the scores are also written.
        against: Another pipeline. The difference from it is tested by a paired bootstrap.
        dictionaries: Dictionaries to analyse in place of the pipeline's own.
        many_to_one: Let each `tag_` stand for the gold tag that it meets most often. This is
            automatic for a pipeline whose classes have no names.
        raw: Also give the pipeline the gold's raw text, five sentences to a paragraph, and score
            its tokens, sentences, words and tags as UD's scorer does. The result is `scores.raw`.
            The gold must be CoNLL-U with "# text" or "SpaceAfter=No".
        overwrite: Replace `output` even if it holds something other than scores.

    Returns:
        The scores, with `accuracy_17`, `accuracy_12`, `per_tag` and more, as shares from 0 to 1.
        None if `gold` is a manifest that names no gold file.

    Raises:
        XposError: If a pipeline cannot be loaded, if a file cannot be read or written, or if
            `raw` is true and the gold has no raw text.

    Example:
        >>> import spacy_xpos
        >>> scores = spacy_xpos.evaluate("tagger", "assets/sample/test.conllu")
        >>> scores.words, scores.accuracy_17 > 0.8
        (695, True)
    """
    path = Path(gold)
    scores_file = Output(Path(output), "evaluate", _holds_scores, overwrite) if output else None
    if scores_file:
        require_usable_output(scores_file.path, path)
        scores_file.require_free()
    is_manifest = path.suffix in (".yml", ".yaml")
    job = read_manifest(path) if is_manifest else Manifest("und", gold=TaggedEntry(File(path)))
    treebank = next(iter(gold_of(job)), None)
    file = job.gold.file if job.gold else File(path)
    if job.gold and not treebank:
        raise file.error(
            None, "the speaker has accepted none of the gold on this page. Ask for more sentences."
        )
    scores = None
    if treebank:
        if raw and not treebank.sentences[0].segmented:
            raise file.error(
                None,
                "this has no raw text to score from. Give CoNLL-U with '# text' lines or "
                "SpaceAfter=No, or leave out --raw.",
            )
        for scored in (pipeline, against):
            treebank = _without_lessons(treebank, file, scored)
        nlp = load_pipeline(pipeline)
        other = None if against is None else load_pipeline(against)
        lexicon = _read_lexicon(dictionaries, nlp.meta["lang"], treebank) if dictionaries else None
        scores = score(nlp, treebank, other, lexicon, many_to_one)
        for warning in flawed_trees(file, treebank.sentences) if scores.trees else ():
            announce(warning)
        if raw:
            scores = replace(scores, raw=score_raw_text(nlp, treebank))
    if scores_file:
        # The file is written even with no gold, because a later project step depends on it.
        content = scores.as_json() if scores else {"version": 1}
        scores_file.write_text(json.dumps(content, indent=2))
    return scores


def _without_lessons(gold: Treebank, file: File, pipeline: object) -> Treebank:
    """Leave out the sentences that a pipeline learned from, as far as its record can tell.

    Raises:
        XposError: That leaves none.
    """
    if not isinstance(pipeline, str | Path) or not Path(pipeline).is_dir():
        return gold
    try:
        job = read_job(Path(pipeline))
        files = (entry for entry in job.labelled if not is_saved_page(entry.file))
        labelled = [each for x in files for each in read_gold(x.file, x.tag_map).sentences]
        labelled += Speakers(job).labelled
        if not labelled:
            return gold
        set_aside = SentenceSet(each for treebank in gold_of(job) for each in treebank.sentences)
    except XposError:  # it has no record, or its data is not on this computer
        return gold
    lessons = SentenceSet(sentence for sentence in labelled if sentence not in set_aside)
    unseen = [sentence for sentence in gold.sentences if sentence not in lessons]
    if not unseen:
        raise file.error(
            None,
            f"{pipeline} learned from all of these sentences, so their score would mean nothing. "
            "Give other ones.",
        )
    if left_out := len(gold.sentences) - len(unseen):
        announce(f"{file}: {left_out:,} sentence(s) are left out, as {pipeline} learned from them.")
    return replace(gold, sentences=unseen)


def _holds_scores(path: Path) -> bool:
    try:
        content = json.loads(File(path).head)
        return content == {"version": 1} or {"version", "accuracy_12", "per_tag"} <= content.keys()
    except (AttributeError, ValueError):
        return False


def _read_lexicon(paths: Sequence[str | Path], lang: str, treebank: Treebank) -> Lexicon:
    """Merge the dictionaries, and match their spelling to that of the gold text."""
    sample = TextSample(" ".join(sentence.words) for sentence in treebank.sentences)
    files = (File(Path(path)) for path in paths)
    dictionaries = (read_dictionary(file, lang, sample=sample) for file in files)
    text, _ = treebank.text_and_tags()
    return lexicon_for_text(dictionaries, text)[0]
