__version__ = "0.1.0"

SHARD_SIZE = 100_000  # sentence pairs
DEFAULT_METHOD = "soft-crf"
