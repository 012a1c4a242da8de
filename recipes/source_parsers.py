"""The recipe of `data/sources/LANG-parser.npz`: the parser of a built-in source language.

English is learned from nothing but its treebank. The others start from English, and not from the
shipped networks, so that none of them has seen a target's gold.
"""

import numpy as np

from spacy_xpos.errors import file_error
from spacy_xpos.formats.jobs.manifest import Manifest
from spacy_xpos.formats.release.job_sources import sources_of
from spacy_xpos.formats.release.licence_table import find_licence_table, read_licence_table
from spacy_xpos.formats.release.licences import require_open
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.sources.table import ENGLISH, built_in_source
from spacy_xpos.steps.prepare.sources.models import source_model, source_parser
from spacy_xpos.syntax.learning.supervised import learn_source_parser
from spacy_xpos.syntax.model import Parser
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.trees import Trees

_COPIES = 3  # of the treebanks, each with other tags
# The tagger has learned from these sentences, so tags are drawn with more doubt than it has.
_SURENESS = 0.6


def learn_parser_of_source(job: Manifest, passes: int = 7) -> Parser:
    """Learn from a job's `labelled` treebanks, as the source's shipped tagger tags them.

    Raises:
        XposError: The job has no treebank or no built-in language, or a file is not open.
    """
    if not (job.labelled and (source := built_in_source(job.lang))):
        raise file_error(
            job.name, None, "this needs a built-in `lang`, and treebanks in `labelled`."
        )
    table = find_licence_table(job.labelled[0].file.path)
    require_open(sources_of(job, table=read_licence_table(table) if table else None))
    sentences = [
        each for entry in job.labelled for each in read_gold(entry.file).sentences
    ] * _COPIES
    text = Corpus.from_sentences(each.words for each in sentences)
    sums = (source_model(source).tagger.marginals(text) ** _SURENESS).cumsum(axis=1)
    tags = (sums < np.random.default_rng(0).random((len(sums), 1)) * sums[:, -1:]).sum(axis=1)
    start = None if source == ENGLISH else source_parser(ENGLISH)
    trees = Trees.of([each.annotations for each in sentences])
    return learn_source_parser(text, tags, trees, passes, start, least_uses=5 * _COPIES)
