"""The steps of a build, in order. project.yml lists the same ones, which a test checks.

The command line reads this table too, so it names the steps' functions without importing them.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple


class Step(NamedTuple):
    """A function that reads earlier outputs from the work folder, and writes its own there."""

    name: str  # also that of its module, with "_" for "-"
    function: str
    output: str
    purpose: str  # its --help
    options: tuple[str, ...] = ()  # which of "tags" and "scheduler" it has a use for

    def load(self) -> Callable[..., Any]:
        module = import_module(f".{self.name.replace('-', '_')}", __package__)
        return getattr(module, self.function)


PREPARE = Step(
    "prepare",
    "prepare",
    "corpus.npz",
    "Read and tokenize the text, and tag the source side.",
    ("scheduler",),
)
# These need only the work folder and the method.
METHOD_STEPS = (
    Step("align", "align_corpus", "links.npz", "Link the words of each pair.", ("scheduler",)),
    Step(
        "translate-words",
        "translate_words",
        "translations.npz",
        "Sum up what each word is linked to, for its lemma and its gloss.",
    ),
    Step(
        "parse-sources",
        "parse_sources",
        "source-trees.npz",
        "Give the translations trees, if a parser is wanted.",
    ),
    Step(
        "project-tokens",
        "project_tokens",
        "tokens.npz",
        "Carry the source's tags over the links.",
        ("tags", "scheduler"),
    ),
    Step(
        "propagate",
        "propagate_labels",
        "graph.npz",
        "Spread the projected tags over a graph of trigrams, if the method has one.",
        ("tags",),
    ),
    Step("cluster", "cluster_words", "clusters.npz", "Cluster the words, if the method uses that."),
    Step(
        "constrain-types",
        "constrain_types",
        "types.npz",
        "Work out what each word can be, from projected tags and dictionaries.",
        ("tags",),
    ),
    Step("encode", "encode_text", "vectors.npz", "Run any pretrained encoder over the text."),
)
TRAIN = Step(
    "train",
    "train",
    "pipeline",
    "Train the tagger, the lemmatizer and any parser, and save the pipeline.",
    ("tags",),
)

STEPS = {step.name: step for step in (PREPARE, *METHOD_STEPS, TRAIN)}
