"""The documentation of the public interface: it is complete, and its examples run."""

import doctest
import inspect
import shutil

import pytest
from support import SAMPLE

import spacy_xpos
from spacy_xpos.components import (
    any_language,
    lemmatizer,
    mapper,
    senter,
    tagger,
    tokenizer,
    tokenizer_v1,
)
from spacy_xpos.components.docs import noun_chunks
from spacy_xpos.components.training import copying

pytestmark = pytest.mark.slow

PUBLIC = [getattr(spacy_xpos, name) for name in spacy_xpos.__all__ if name != "__version__"]
COMPONENTS = [
    senter,
    tagger,
    mapper,
    lemmatizer,
    tokenizer,
    tokenizer_v1,
    any_language,
    noun_chunks,
    copying,
]
FUNCTIONS = [item for item in PUBLIC if inspect.isfunction(item)]


def name_of(item):
    return item.__name__


@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_every_argument_is_described(function):
    for argument in inspect.signature(function).parameters:
        assert f"\n    {argument}: " in inspect.getdoc(function)


@pytest.mark.parametrize("item", [*PUBLIC, *COMPONENTS], ids=name_of)
def test_the_examples_run(item, built, tmp_path, monkeypatch):
    shutil.copytree(SAMPLE, tmp_path / "assets" / "sample")
    shutil.copytree(built.out, tmp_path / "tagger")
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(verbose=False)
    for test in doctest.DocTestFinder().find(item, globs={}):
        runner.run(test)
    assert runner.tries > 0 and runner.failures == 0
