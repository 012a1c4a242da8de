"""The multilingual model of Snyder et al. (2009): trigram HMMs joined by superlingual tags."""
