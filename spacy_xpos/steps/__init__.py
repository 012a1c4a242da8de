"""The steps that turn a manifest into a tagger, with the methods that configure them.

Each step is a function that reads files from a shared work folder and writes one output. So
project.yml can run each step in a process of its own (see docs/project.md), and `build`, which
calls the same functions, can resume after an interruption. The steps only load, connect and save.
The algorithms are in `alignment`, `constraints` and `models`.

Start reading at `table`, then `workflow` and `methods`. The other steps of project.yml, such as
`evaluate` and `package`, are in `commands`.

Terms used throughout the package:

    job        one manifest, with the files that it lists
    target     the language that the tagger is built for
    source     a language that has a tagger, and into which the target text is translated
    pair       a target sentence with its translation; a bitext is a file (or two) of pairs
    shard      a piece of the corpus that is worked on as a whole; most jobs have only one
    token      one position in the text; a word, or type, is a distinct spelling
    votes      the weight that a target token gets for each tag from the tokens linked to it
    K          the number of tags that the tagger gives: 17, or the papers' 12
"""

__all__ = [
    "table",  # the steps, in order
    "workflow",  # runs the steps in order, and skips those that are already done
    "methods",  # reads a config, which chooses the algorithm and the settings for each step
    "work",  # the work folder, and what its files hold
    "fingerprint",
    "prepare",
    "align",
    "translate_words",
    "parse_sources",
    "project_tokens",
    "propagate",
    "cluster",
    "constrain_types",
    "encode",
    "train",
]
