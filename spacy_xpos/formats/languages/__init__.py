"""Finding which column, field or writing system of a file has the language that is wanted."""

__all__ = [
    "text_sample",  # telling by the job's text which list has the language's words
    "gloss_languages",  # finding the glosses to read
    "writing_systems",  # choosing among the spellings of a FieldWorks export
]
