"""What the reader of a dictionary format yields."""

# A line number, a word, and one label for it as the dictionary writes it. The label is "" if the
# word has none. This is a plain tuple for speed, since a dictionary can have millions of entries.
Entry = tuple[int, str, str]
