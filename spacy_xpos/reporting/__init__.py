"""The results that people read: summaries, the HTML report, and questions for a speaker.

These modules choose what to show and lay it out. They write no files, and nothing here changes a
model. Start reading at `summary`.
"""

__all__ = [
    "summary",  # `Summary`, which `build` and `joint` return, and the text that they print
    "report",  # the HTML report of a build, from the template report.html
    "verdict",  # the report's opening: how good the tagger is, and what to do next
    "sections",  # what some of its other parts show
    "glossary",  # the entries of the draft glossary
    "frequencies",  # the frequency list of a corpus, and its search page
    "as_typed",  # a tokenized sentence with its own spaces again
    "templates",  # what the report and the page share
    "map_sheet",  # `LearnedMap`, which `learn_map` returns, and the table that `map` prints
    "review",  # what a speaker is asked, and the page that asks it
]
