"""What `count` writes: a frequency list, and a page on which a corpus can be searched."""

__all__ = [
    "lemma_counts",  # each lemma with its forms, its gloss and an example
    "page",  # the page, from page.html, page.css and page.js
]
