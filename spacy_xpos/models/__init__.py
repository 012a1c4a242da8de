"""The statistical models, and the algorithms that train and run them.

A *learner* takes a `Lattice` (a text with a weight for each tag of each token), the tag labels
and a `Features`. Every learner returns a `Chain`, which is the trained tagger. Start reading at
`chain`, then `templates` and `crf`.

The trained tagger:
    chain: `Chain`, which predicts tags and their probabilities.
    templates: the features that describe a word, and their names.
    features: `Features`, which turns words into a sparse feature matrix.
    feature_ids: finding the features of words among those of a trained model.
    substrings, shared_values: forms of a template's values that are fast to look up.
    piece_scores: what a word's first and last piece add, in a tagger that an encoder taught.
    forgetting: taking private words out of a trained tagger.
    storage: the file format of a `Chain`.

The learners:
    crf: the partially observed CRF of Täckström et al. (2013).
    crf_loss: that CRF's loss and gradient.
    imitation: turning the calibration's scores for words into weights, to average the CRF with.
    supervised: training the CRF on tagged text, and fine-tuning any tagger with that.
    hmm: the feature-based HMM of Das and Petrov (2011), and a plain HMM trained by EM.
    tnt: a supervised trigram tagger.
    refit: teaching a trained CRF more, from a second lattice and an encoder's vocabulary.

The numerical routines that they share:
    lattice: forward-backward and Viterbi.
    lbfgs: the optimizer.
    parameters: how a chain model's weights are laid out in one vector for the optimizer.
    sparse: the product of a sparse and a dense matrix, on all cores.

Other models:
    clusters: word clusters, which serve as features.
    network: a small neural classifier, for what is learned across languages.
    role_network: the calibration's tagger, which is made of two such classifiers.
    ranker: a network that scores each tag by the same rule, for weighing opinions.
    joint: the multilingual sampler of Snyder et al. (2009).
"""
