"""Scoring a pipeline against gold tags."""
