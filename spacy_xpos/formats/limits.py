"""Sizes beyond which input is refused. Each is far above real use."""

LINE_CHARACTERS = 10_000_000  # a dictionary dump can spend a megabyte on one entry
SENTENCE_TOKENS = 2_000
FINE_TAGS = 5_000
XML_DEPTH = 100
UNPACKED_BYTES = 64 * 2**30
WORKBOOK_BYTES = 2 * 2**30
MODEL_BYTES = 8 * 2**30

# Text packs about 4 to 1, and repetitive XML 30 to 1.
PACKING_RATIO = 250
ALWAYS_UNPACKED_BYTES = 64 * 2**20


def unpacked_allowance(packed_bytes: int) -> int:
    return min(max(packed_bytes * PACKING_RATIO, ALWAYS_UNPACKED_BYTES), UNPACKED_BYTES)
