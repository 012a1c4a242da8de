"""The results that people read: summaries, the HTML report, and questions for a speaker.

These modules choose what to show and lay it out. They write no files, and nothing here changes a
model. Start reading at `summary`.

    summary     `Summary`, which `build` and `joint` return, and the text that they print
    report      the HTML report of a build, from the template report.html
    questions   the words that `review` asks a speaker about, with examples of each
    map_sheet   `LearnedMap`, which `learn_map` returns, and the table that `map` prints
"""
