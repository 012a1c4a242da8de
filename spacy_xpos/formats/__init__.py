"""Reading users' files and writing ours. No other package knows encodings or file layouts.

Start with `File` and `Text` in `io`, on which the readers are built. Then read `tagged.treebank`,
which is a typical reader. docs/formats.md describes the same formats for users.

A new reader goes with its kind of input. The docstrings of `bitext`, `scripture` and `dictionary`
say what it must return there. A reader of tagged text yields a list of `Token` for each
sentence, and is chosen in `tagged.treebank._read_sentences`. Every reader follows these rules:

- It takes a `File`, `Text` or `Table` and does not open the path itself. Compression, encodings
  and size limits are then handled for it.
- Its format is recognized by content, because users' files often have misleading names.
- It reports bad input with `raise file.error(line, message)`. The message gives the cause and the
  fix. No input may end in another kind of exception: add a sample to tests/formats/test_fuzz.py.
- It counts the entries that it cannot use with `Reading.skip`, so that the user hears of them.
"""

__all__ = [
    "corpus",  # any text, as `tag` and `count` read it
    "texts",  # ELAN, Word, subtitles, Toolbox texts and spreadsheets, as utterances
    "bitext",  # sentence pairs, and monolingual text
    "scripture",  # bibles, which are paired by verse
    "dictionary",  # words with their possible tags
    "review",  # sheets, answers and the files of review pages
    "languages",  # which part of a file has which language
    "glossed",  # words with their glosses
    "io",  # from bytes to lines, rows and elements
    "jobs",  # manifests, and the record of a job
    "release",  # wheels, licences and credits
    "storage",  # our own versioned files, and pipelines
    "tagged",  # annotated text, in and out
    "tagsets",  # the names of tags, and tables that map them
    "writing",  # writing files without losing any
]
