"""Peers' taggers for the speed benchmarks, trained so that an accuracy can stand beside a speed.

A language that needs spacy_xpos has no treebank for them to learn from. So they learn from the tags
that our pipeline gives to the first bitext of its job.
"""

import random
from pathlib import Path

import spacy
from spacy.tokens import Doc
from spacy.training import Example

import spacy_xpos
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import read_gold

_EPOCHS = 8
_BATCH_SENTENCES = 16


def write_lesson(pipeline: Path, manifest: Path, out: Path) -> File:
    """Tag the job's first target text, and write it as CoNLL-U."""
    spacy_xpos.tag(pipeline, read_manifest(manifest).bitexts[0].files[-1].path, out)
    return File(out)


def trained_spacy(lesson: File, lang: str) -> spacy.Language:
    """Return a pipeline with spaCy's default tagger, which writes UD's tags to `tag_`."""
    spacy.util.fix_random_seed(0)
    nlp = spacy.blank(lang)
    nlp.add_pipe("tagger")
    examples = [
        Example.from_dict(Doc(nlp.vocab, sentence.words), {"tags": sentence.tags})
        for sentence in read_gold(lesson).sentences
    ]
    return train_spacy(nlp, examples, _EPOCHS, _BATCH_SENTENCES)


def train_spacy(
    nlp: spacy.Language, examples: list[Example], epochs: int, batch_size: int
) -> spacy.Language:
    optimizer = nlp.initialize(lambda: examples)
    for _ in range(epochs):
        random.shuffle(examples)
        for batch in spacy.util.minibatch(examples, batch_size):
            nlp.update(batch, drop=0.1, sgd=optimizer)
    return nlp


def filling_pos(nlp: spacy.Language) -> spacy.Language:
    """Add our mapper, as scores are of `pos_`. Do this after any timing."""
    nlp.add_pipe("xpos_mapper")
    return nlp
