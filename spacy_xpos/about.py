"""The version, and the few defaults and paths that several packages share."""

from pathlib import Path

__version__ = "0.3.0"

SHARD_SIZE = 100_000  # sentence pairs
FEW_PAIRS = 2000  # the least that our benchmarks build from
HEAD_WORDS = 15_000  # of each treebank, to fit an encoder's head on
PAGE_SENTENCES = 60  # on a review page
GOLD_SHARE = 0.25  # of those, which is drawn at random and set aside
DEFAULT_METHOD = "soft-crf"

PACKAGE_FOLDER = Path(__file__).parent
DATA_FOLDER = PACKAGE_FOLDER / "data"  # the shipped models and tables
