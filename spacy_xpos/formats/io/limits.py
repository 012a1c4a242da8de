"""Sizes beyond which input is refused or left out. Each is far above real use.

With these, a wrong or hostile file ends in a clear message instead of filling the memory.
"""

# Characters in one line or XML record. A dictionary dump can spend a megabyte on one entry.
LINE_CHARACTERS = 10_000_000
# Characters in a JSON document, which is parsed all at once.
JSON_CHARACTERS = 100_000_000
# Bytes of an XML document that is read whole, as one from ELAN is.
XML_BYTES = 200 * 2**20
# Tokens on one side of a sentence pair. A longer pair is left out and counted.
SENTENCE_TOKENS = 2_000
# Distinct tags in a corpus whose tagset is to be mapped.
FINE_TAGS = 5_000
# Levels of nested objects in USJ. lxml has its own limit for XML.
USJ_DEPTH = 100

# Unpacked sizes: of a file that is streamed, of a workbook or DocBin (which is read into memory
# at once), and of one of our own stored files.
UNPACKED_BYTES = 64 * 2**30
IN_MEMORY_BYTES = 2 * 2**30
MODEL_BYTES = 8 * 2**30

# How many times larger a file may become when it is unpacked. Text compresses about 4 to 1, and
# repetitive XML 30 to 1.
PACKING_RATIO = 250
# Any file may unpack to this size, whatever its ratio.
ALWAYS_UNPACKED_BYTES = 64 * 2**20


def unpacked_allowance(packed_bytes: int) -> int:
    """Return the most bytes that a file of `packed_bytes` may unpack to."""
    return min(max(packed_bytes * PACKING_RATIO, ALWAYS_UNPACKED_BYTES), UNPACKED_BYTES)
