"""Splitting text into words, in any language and script."""
