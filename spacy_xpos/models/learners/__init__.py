"""The algorithms that train a tagger. Start with `crf`."""

__all__ = [
    "crf",  # the partially observed CRF of Täckström et al. (2013)
    "crf_loss",  # that CRF's loss and gradient
    "imitation",  # turns the calibration's scores for words into a CRF's weights
    "supervised",  # training the CRF on tagged text, and fine-tuning any tagger with that
    "hmm",  # the feature-based HMM of Das and Petrov (2011), and a plain HMM trained by EM
    "tnt",  # a supervised trigram tagger
    "refit",  # teaching a trained tagger a few more tags
    "distillation",  # teaching a trained CRF from an encoder's tags and its vocabulary
    "parameters",  # how a chain model's weights are laid out in one vector for the optimizer
    "clusters",  # word clusters, which serve as features
    "edited_forms",  # counts how the text writes its words, and decides the tags of symbols
    "spellings",  # finds the rules between two spellings of a language
    "joint",  # the multilingual sampler of Snyder et al. (2009)
    "first_guess",  # where the training of an HMM starts
]
