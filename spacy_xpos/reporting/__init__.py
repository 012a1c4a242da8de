"""The results that people read: summaries, the HTML report, and questions for a speaker.

These modules choose what to show and lay it out. They write no files, and nothing here changes a
model. Start reading at `summary`.

    summary     `Summary`, which `build` and `joint` return, and the text that they print
    report      the HTML report of a build, from the template report.html
    verdict     the report's opening: how good the tagger is, and what to do next
    changed_words  the report's list of the words whose class the user's tags have changed
    priorities  how much a speaker's tags for each word would help
    questions   the words that `review` asks a speaker about, with examples of each
    sentences   the sentences that it asks them to correct
    page        the page on which they do both, from page.html, page.css and page_*.js
    as_typed    a tokenized sentence with its own spaces again
    templates   what the report and the page share
    map_sheet   `LearnedMap`, which `learn_map` returns, and the table that `map` prints
"""
