"""Benchmarks on the public corpora. See docs/benchmarks.md."""
