"""The steps that turn a manifest into a tagger, with the methods that configure them.

Each step is a function that reads files from a shared work folder and writes one output. So
project.yml can run each step in a process of its own (see docs/project.md), and `build`, which
calls the same functions, can resume after an interruption. The steps only load, connect and save.
The algorithms are in `alignment`, `constraints` and `models`.

The steps run in this order:

    Module           Output          What it does
    fetch_ntrex      a manifest      downloads NTREX-128 (in the `ntrex` workflow only)
    fingerprint      inputs.json     takes a checksum of the manifest's files
    prepare          corpus.npz      reads and tokenizes the text, and tags the source side
    align            links.npz       links the words of each sentence pair
    project_tokens   tokens.npz      carries the source's tags over the links
    propagate        graph.npz       spreads those tags over a graph of trigrams
    cluster          clusters.npz    clusters the target words
    constrain_types  types.npz       works out which tags each word can have
    encode           vectors.npz     runs a pretrained encoder over the text, if there is one
    train            the pipeline    couples the constraints, and trains and saves the tagger

The other steps of project.yml, such as `evaluate` and `package`, are in `commands`.

Start reading at `workflow`, and then `methods`. These modules serve all the steps:

    workflow   runs the steps in order, and skips those that are already done
    methods    reads a config, which chooses the algorithm and the settings for each step
    options    takes a build's method, tags and settings from the user, or from a pipeline
    work       names the files of the work folder, and loads and saves them
    outputs    says what those files hold, and how it is stored
    destination saves a pipeline without losing what is in its folder
    estimating gives a tagger's accuracy estimate, and any reasons to doubt it
    provenance lists all that a tagger was learned from, for its metadata

And these serve a job that has an encoder:

    encoder_reader   runs it in parts, which are saved so that the work can resume
    encoder_outputs  says what vectors.npz holds
    teach            is the part of `train` in which it teaches the tagger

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
