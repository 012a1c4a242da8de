"""What speakers are asked, and what they send back. Start with `speakers`."""

__all__ = [
    "answers",  # what a speaker has written in a review sheet
    "slipped_answers",  # noticing that those answers stand beside the wrong words
    "sheets",  # review sheets
    "sheet_workbook",  # the layout of a review sheet in Excel
    "translated_sheets",  # the headings of a sheet in another language, and reading them back
    "page_languages",  # the languages of a page or a sheet, and choosing one
    "page_language_file",  # reading and checking the file that has one language's texts
    "page_files",  # the files that a review page saves
    "speakers",  # all that a job has from its speakers, in whichever files it came
    "saved_page",  # the copy of a page that holds a speaker's work
    "voting",  # putting the work of several speakers together, and finding where they disagree
    "checked",  # a sentence that a speaker has checked, and the words that they have cut anew
]
