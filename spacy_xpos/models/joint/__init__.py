"""The multilingual model of Snyder et al. (2009), which tags several translations of one text.

Each language is a Bayesian trigram HMM. Each set of aligned words has a hidden *superlingual tag*,
which has a distribution over the tags of every language. An aligned word's tag is drawn from the
product of that distribution and the HMM's transition distribution (the paper's equation 1). So the
languages resolve each other's ambiguities. Start reading at `sampler`.

    sampler: sets up the counts, runs the iterations, and keeps a state from which it can resume.
    kernels: the Gibbs updates of the tags and of the superlingual tags. It defines the arrays.
    hyperparameters: the Metropolis-Hastings updates of the Dirichlet priors.
"""
