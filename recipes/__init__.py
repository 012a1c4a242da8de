"""The recipes that compute the models in spacy_xpos/data.

They are for maintainers, and are not installed. Each is a command of `python -m recipes`,
and data/README.md gives the commands and their data.
"""

__all__ = [
    "source_models",  # learns a built-in source language, sources/LANG.npz
    "written_examples",  # reads the sentences that we add to its treebanks
    "calibration",  # fits calibration.npz
    "cases",  # the jobs that those are fitted on, and the examples that each gives
    "processes",  # spreads the jobs over the cores
    "training_set",  # chooses the examples of its networks, and fits them
    "lemma_chooser",  # fits lemma-choosers.npz
    "teaching",  # fits xlm-roberta-base.npz and judges.npz
    "profiles",  # writes profiles.npz from treebanks and WALS
    "profile_fitting",  # fits the parameters of `map` that are stored with those profiles
    "catalogue",  # writes the list of public translations, catalogue.tsv
    "own_names",  # writes the names that those languages have for themselves, own-names.tsv
    "judge",  # fits one judge
    "role_network",  # fits one network of the calibration
]
