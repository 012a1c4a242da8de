"""Chain models over a tokens-by-tags lattice."""
