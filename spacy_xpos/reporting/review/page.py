"""The review page: one HTML file on which a speaker answers words and corrects sentences.

It works offline. page.html is its frame, into which the styles, the scripts, the questions and the
texts of every language are put. page_work.js says how the work is kept.
"""

import hashlib
import json
from base64 import b64encode
from pathlib import Path
from typing import Any

from ...formats.review.page_files import GOLD_HEADER, LABELLED_HEADER, saved_names
from ...formats.review.page_language_file import PLACEHOLDER
from ...formats.review.page_languages import PageLanguage, built_in_languages, english
from ...formats.review.saved_page import VERSION
from ...formats.review.sheets import Question, csv_headings
from ...formats.tagsets.tag_guide import TAG_KEYS
from ...formats.writing.spreadsheets import csv_cell
from ...text.language_codes import name_of_tag
from ..templates import read_template, render, writing_direction
from .sentences import PageSentence

# They share one scope, and each uses those before it.
_SCRIPTS = ("page_work.js", "page_files.js", "page_texts.js", "page_view.js", "page_actions.js")


def build_page(
    path: Path,
    lang: str,
    questions: list[Question],
    sentences: list[PageSentence],
    earlier_gold: str,
    language: PageLanguage | None = None,
) -> str:
    """Return the page's HTML.

    Args:
        path: Where it will be written. The files that it saves are named after it.
        lang: The code of the language.
        questions: The words to ask about.
        sentences: The sentences to correct.
        earlier_gold: The CoNLL-U of the gold from earlier pages, which the new gold is added to.
        language: The one in which it opens, and names its files. The default is English.
    """
    language = language or english()
    words = [question.word for question in questions]
    words += [word for sentence in sentences for word in sentence.words]
    data = {
        "version": VERSION,
        "lang": lang.replace("_", "-"),
        "direction": writing_direction("".join(words)),
        "words": list(map(_word_data, questions)),
        "sentences": [sentence._asdict() for sentence in sentences],
        **_saved_files(path, english()),
        "headers": {"labelled": LABELLED_HEADER, "gold": GOLD_HEADER},
        "earlier_gold": earlier_gold,
    }
    # The browser keeps the work under this name, so two different pages never share any. The
    # name is the same in every language, so a page that is written again in another has its work.
    data["id"] = hashlib.sha256(json.dumps(data).encode()).hexdigest()[:16]
    data |= _saved_files(path, language)
    texts = _texts(lang, language)
    script = "\n".join(read_template(f"review/{name}") for name in _SCRIPTS)
    return render(
        "review/page.html",
        language=texts["languages"][texts["first"]],
        say=language.say,
        subject=name_of_tag(lang) if language.code == english().code else data["lang"],
        tag_keys=TAG_KEYS,
        texts=texts,
        data=data,
        style=read_template("review/page.css"),
        script=script,
        script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _saved_files(path: Path, language: PageLanguage) -> dict[str, Any]:
    """These are for whoever wrote the page, so they stay as they are if the speaker switches."""
    return {"files": saved_names(path, language), "sheet_headings": csv_headings(language)}


def _texts(lang: str, first: PageLanguage) -> dict[str, Any]:
    """Return what page_texts.js needs. A community's file replaces ours if it has the same name."""
    offered = {language.name: language for language in (*built_in_languages(), first)}
    return {
        "languages": list(map(_language_data, offered.values())),
        "first": list(offered).index(first.name),
        "english": _language_data(english()),
        "subject": name_of_tag(lang),
    }


def _language_data(language: PageLanguage) -> dict[str, Any]:
    # The placeholders are in Latin letters, whatever the script of the texts.
    letters = PLACEHOLDER.sub("", "".join(language.texts.values()))
    return {
        "code": language.code,
        "name": language.name,
        "direction": writing_direction(letters),
        "texts": language.texts,
    }


def _word_data(question: Question) -> dict[str, Any]:
    return {
        "word": question.word,
        "guess": question.guess.split(),
        "lemma": question.lemma,
        "examples": [example._asdict() for example in question.examples],
        "cells": list(map(csv_cell, question.cells())),
    }
