"""The table of built-in source languages."""

import pytest

from spacy_xpos.sources.table import built_in_source


@pytest.mark.parametrize(
    ("code", "name"), [("fra", "French"), ("pt-BR", "Portuguese"), ("ind", "Indonesian")]
)
def test_any_code_of_a_language_finds_its_row(code, name):
    assert built_in_source(code).name == name


def test_a_relative_has_no_row():
    assert built_in_source("gl") is None and built_in_source("ms") is None
