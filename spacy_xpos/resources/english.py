"""Training the built-in English tagger."""

from pathlib import Path

from ..components.assembly import assemble
from ..components.scoring import score
from ..evaluation.scores import Scores
from ..formats.files import File
from ..formats.tagged import read_gold
from ..models.storage import TAGGER
from ..models.supervised import train_on_tags


def train_english(train: Path, dev: Path, out: Path) -> Scores:
    treebanks = read_gold(File(train)), read_gold(File(dev))
    TAGGER.save(model := train_on_tags(*treebanks[0].text_and_tags()), out)
    return score(assemble("en", None, model), treebanks[1])
