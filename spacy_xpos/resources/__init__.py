"""The recipes that compute the models in spacy_xpos/data.

Nothing here runs when a user builds or loads a tagger. Each recipe is a `step` command, and
data/README.md gives the commands and their data. `english` is the shortest, so start there.

    english           Trains the built-in English tagger, en_ewt.npz.
    calibration       Fits the networks that correct projected tags, and the accuracy estimate,
                      which make up calibration.npz.
    cases             The jobs that those are fitted on, and the examples that each gives.
    training_set      Fits one network on those examples, and its trust in further sources.
    teaching          Fits the heads for XLM-R, xlm-roberta-base.npz, and the judges that weigh an
                      encoder against a tagger, judges.npz.
    profiles          Reads treebanks and WALS, and writes the source languages of `map` to
                      profiles.npz.
    profile_fitting   Fits the parameters of `map` that are stored with those profiles.
    catalogue         Writes the list of public translations, catalogue.tsv.
    own_names         Writes the names that those languages have for themselves, own-names.tsv.
"""
