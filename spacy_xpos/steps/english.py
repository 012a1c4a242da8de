"""Training the built-in English tagger."""

from pathlib import Path

from ..evaluation.scores import Scores
from ..formats.files import File
from ..formats.tagged import read_gold
from ..models.storage import TAGGER
from ..models.supervised import train_on_treebank
from .evaluate import score
from .pipelines import assemble


def train_english(train: Path, dev: Path, out: Path) -> Scores:
    treebanks = read_gold(File(train)), read_gold(File(dev))
    TAGGER.save(model := train_on_treebank(treebanks[0]), out)
    return score(assemble("en", None, model), treebanks[1])
