"""Wheels that need no spacy_xpos. Each is run in a process of its own."""

import ast
import email
import json
import os
import shutil
import stat
import subprocess
import sys
import zipfile
from importlib import metadata

import pytest
import spacy
from packaging.requirements import Requirement
from support import INDONESIAN, ROOT, run, small_job

import spacy_xpos
from spacy_xpos.about import SPACY_VERSIONS

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("untried_wheels")]

TEXTS = [" ".join(INDONESIAN[300:306]), "SAYA MEMBACA BUKUNYA.\n\n dia  tidur", ""]
ANALYSES = """
def analyses(docs):
    return [
        [f"{x} {x.is_sent_start} {x.tag_} {x.pos_} {x.lemma_} {x._.xpos_gloss} {x.dep_} {x.head.i}"
         for x in doc] + list(map(str, doc.noun_chunks if doc.vocab.get_noun_chunks else ()))
        for doc in docs
    ]
"""
# An installation with no spacy_xpos has none of its entry points either.
WITHOUT_US = """
import sys
import catalogue
sys.modules.update(dict.fromkeys(["spacy_xpos", "numba", "llvmlite", "scipy", "lxml", "yaml"]))
find = catalogue.Registry._get_entry_points
catalogue.Registry._get_entry_points = lambda self: [
    each for each in find(self) if not each.value.startswith("spacy_xpos")
]
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A read-only folder in which two wheels are installed, beside the pipelines of both."""
    folder = tmp_path_factory.mktemp("standalone")
    spacy_xpos.build(small_job(folder, 60, parser=True), folder / "new")
    shutil.copytree(ROOT / "tests/stored/pipeline-v1", folder / "old")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("spacy_xpos.commands.package.require_working", lambda *arguments: None)
        for name in ("new", "old"):
            run("package", folder / name, folder / "wheels", "--name", name, "--standalone")
    for wheel in (folder / "wheels").iterdir():
        zipfile.ZipFile(wheel).extractall(folder / "site")
    for path in (paths := list((folder / "site").rglob("*"))):
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    yield folder / "site"
    for path in paths:
        path.chmod(path.stat().st_mode | stat.S_IWUSR)


def output_of(site, preamble, body):
    script = site.parent / "script.py"
    body = "".join(f"    {line}\n" for line in body.splitlines())
    start = f"{preamble}\nimport json, multiprocessing, spacy\nTEXTS = {TEXTS!r}\n{ANALYSES}\n"
    script.write_text(f"{start}if __name__ == '__main__':\n{body}", "utf-8")
    options = {"cwd": site.parent, "env": os.environ | {"PYTHONPATH": str(site)}}
    done = subprocess.run([sys.executable, "-B", script], capture_output=True, **options)
    assert not done.returncode, done.stderr.decode()
    return json.loads(done.stdout)


def expected(folder):
    exec(ANALYSES, names := {})
    return names["analyses"](spacy.load(folder).pipe(TEXTS))


def test_it_gives_the_same_with_no_spacy_xpos_also_in_processes_and_once_saved(site):
    body = """
multiprocessing.set_start_method("spawn")
nlp = spacy.load("id_new")
nlp.to_disk("saved")
found = [nlp.pipe(TEXTS), nlp.pipe(TEXTS, n_process=2), spacy.load("saved").pipe(TEXTS)]
assert nlp.get_pipe("xpos_tagger").probabilities(nlp("Dia")).sum() > 0.99
plain = [spacy.training.Example.from_dict(nlp.make_doc("Dia"), x) for x in ({}, {"tags": ["X"]})]
nlp.initialize(lambda: plain[:1]), nlp.update(plain[:1])
try:
    nlp.update(plain)
except ValueError as error:
    print(json.dumps([str(error), *map(analyses, found)]))
"""
    refusal, *found = output_of(site, WITHOUT_US, body)
    assert found == [expected(site.parent / "new")] * 3 and "ROOT" in str(found)
    assert "cannot learn" in refusal and refusal.endswith("id_new-0.1.0")


def test_it_lives_beside_another_and_beside_spacy_xpos_whose_commands_take_it(site):
    body = """
import catalogue, spacy_xpos
# As in a notebook, where spaCy has read the entry points before a wheel is installed.
find = catalogue.Registry._get_entry_points
catalogue.Registry._get_entry_points = lambda x: [y for y in find(x) if "._xpos" not in y.value]
loaded = [spacy.load(name) for name in ("id_new", "new", "bjn_old", "old")]
spacy_xpos.tag("id_new", "id.txt", "a.conllu", probabilities=True)
owners = [type(nlp.get_pipe("xpos_tagger")).__module__.split(".")[0] for nlp in loaded]
print(json.dumps([owners, *(analyses(nlp.pipe(TEXTS)) for nlp in loaded)]))
"""
    owners, *found = output_of(site, "", body)
    assert owners == ["id_new", "spacy_xpos", "bjn_old", "spacy_xpos"]
    assert found[0] == found[1] != found[2] == found[3]
    assert "UposProb=" in (site.parent / "a.conllu").read_text("utf-8")


def test_it_asks_for_all_that_it_imports_and_no_more(site):
    fields = email.message_from_bytes((site / "id_new-0.1.0.dist-info/METADATA").read_bytes())
    asked = {x.name: x.specifier for x in map(Requirement, fields.get_all("Requires-Dist"))}
    ours = {x.name: x.specifier for x in map(Requirement, metadata.requires("spacy_xpos"))}
    stated = json.loads((site / "id_new/meta.json").read_bytes())["spacy_version"]
    assert asked["spacy"] == ours["spacy"] == stated == SPACY_VERSIONS
    imported = {
        name.split(".")[0]
        for path in site.glob("id_new/**/*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0)
        for name in ([node.module] if hasattr(node, "module") else [x.name for x in node.names])
    }
    with_spacy, in_functions = {"numpy", "srsly", "tqdm"}, {"scipy", "jieba", "sudachipy", "icu4py"}
    assert imported - sys.stdlib_module_names - with_spacy - in_functions == {*asked, "id_new"}
    assert len(list((site.parent / "wheels").iterdir())) == 2


def test_a_segmenter_is_asked_for_and_code_that_needs_us_is_refused(built, write, tmp_path):
    nlp = spacy.load(built.out)
    nlp.meta["requirements"] = ["spacy_xpos[zh]"]
    nlp.to_disk(tmp_path / "zh")
    wheel = spacy_xpos.package(tmp_path / "zh", tmp_path, standalone=True)
    needs = zipfile.ZipFile(wheel).read("id_xpos-0.1.0.dist-info/METADATA").decode()
    assert "Requires-Dist: jieba>=" in needs and "sudachi" not in needs
    code = write("mine.py", "import spacy\nimport spacy_xpos\n").path
    said = run("package", built.out, tmp_path, "--standalone", "--code", code, code=1)
    assert "mine.py, line 2: this imports spacy_xpos" in said
