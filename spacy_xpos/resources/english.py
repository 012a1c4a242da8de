"""Training the built-in English tagger, which tags the English side of a translation."""

from pathlib import Path

from ..components.assembly import assemble_pipeline
from ..components.scoring import score
from ..evaluation.scores import Scores
from ..formats.files import File
from ..formats.tagged import read_gold
from ..models.storage import TAGGER
from ..models.supervised import train_on_tags


def train_english(train: Path, dev: Path, out: Path) -> Scores:
    """Train a CRF on the treebank `train`, save it as `out`, and return its scores on `dev`."""
    # Both are read first, so that a mistake in either shows before the training starts.
    train_treebank = read_gold(File(train))
    dev_treebank = read_gold(File(dev))
    text, tags = train_treebank.text_and_tags()
    model = train_on_tags(text, tags)
    TAGGER.save(model, out)
    return score(assemble_pipeline("en", split=None, model=model), dev_treebank)
