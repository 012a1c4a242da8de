"""The tree agrees with what describes it: the architecture page, setup.cfg and the tests."""

import ast
import configparser
import re
import sys

from packaging.requirements import Requirement
from support import ROOT

PACKAGE = ROOT / "spacy_xpos"
PACKAGES = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
SETUP = configparser.ConfigParser()
SETUP.read(ROOT / "setup.cfg", encoding="utf-8")


def test_the_architecture_page_lists_the_tree_in_the_order_of_the_import_contract():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    table = page.split("| In `spacy_xpos/` |")[1].split("\n\n")[0]
    listed = re.findall(r"^\| `(\w+)(?:/|\.py)`", table, re.MULTILINE)
    assert set(listed) == PACKAGES | {path.stem for path in PACKAGE.glob("*.py")} - {"__init__"}
    contract = (ROOT / "pyproject.toml").read_text("utf-8").split("layers = [")[1].split("]")[0]
    assert listed[::-1] == re.findall(r"\w+", contract)


def test_the_modules_that_the_developers_pages_name_exist():
    pages = (ROOT / "docs" / "architecture.md", ROOT / "CONTRIBUTING.md")
    names = re.findall(r"`(\w+/[\w/]+\.py)`", "".join(page.read_text("utf-8") for page in pages))
    assert names
    assert [x for x in names if not (PACKAGE / x).exists() and not (ROOT / x).exists()] == []


def test_every_package_is_installed_and_has_tests():
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in PACKAGE.rglob("__init__.py")}
    assert found <= set(SETUP["options"]["packages"].split())
    assert {path.parent.name for path in ROOT.glob("tests/*/test_*.py")} == PACKAGES | {"stored"}


def test_every_imported_library_is_declared():
    imported = set()
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    extras = SETUP["options.extras_require"]
    for_users = [extras[name] for name in extras if name not in ("test", "dev", "benchmark")]
    requirements = "\n".join([SETUP["options"]["install_requires"], *for_users]).split()
    declared = {Requirement(line).name.replace("pyyaml", "yaml") for line in requirements}
    assert imported - sys.stdlib_module_names - declared == {"spacy_xpos"}
