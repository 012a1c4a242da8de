"""The version, and the few defaults and paths that several packages share."""

from pathlib import Path

__version__ = "0.3.0"
SPACY_VERSIONS = ">=3.8,<3.9"  # as in setup.cfg. Our stored models run on all of them

SHARD_SIZE = 100_000  # sentence pairs
FEW_PAIRS = 2000  # the least that our benchmarks build from
HEAD_WORDS = 15_000  # of each treebank, to fit an encoder's head on
PAGE_SENTENCES = 60  # on a review page
GOLD_SHARE = 0.25  # of those, which is drawn at random and set aside
DEFAULT_METHOD = "soft-crf"

PACKAGE_FOLDER = Path(__file__).parent
DATA_FOLDER = PACKAGE_FOLDER / "data"  # the shipped models and tables
COPY_PACKAGE = "_xpos"  # what a standalone wheel calls its copy of our code


def registered(name: str, package: str = __name__.rpartition(".")[0]) -> str:
    """Return a name for one of spaCy's registries, which the whole process shares.

    A standalone wheel puts its own name in front, so that it can live beside any other release.
    """
    return name if package == "spacy_xpos" else f"{package.partition('.')[0]}_{name}"
