"""The tree agrees with what describes it: the architecture page, setup.cfg and the tests."""

import ast
import configparser
import re
import subprocess
import sys
from importlib import import_module

import pytest
from packaging.requirements import Requirement
from support import RELEASE_2, ROOT

PACKAGE = ROOT / "spacy_xpos"
PACKAGES = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
FOLDERS = sorted(path.parent for path in PACKAGE.glob("*/**/__init__.py"))
SETUP = configparser.ConfigParser()
SETUP.read(ROOT / "setup.cfg", encoding="utf-8")


def test_the_architecture_page_lists_the_tree_in_the_order_of_the_import_contract():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    tree = page.split("\nspacy_xpos/\n")[1].split("  data/")[0]
    listed = re.findall(r"^  (\w+)(?:/|\.py) ", tree, re.MULTILINE)
    assert set(listed) == PACKAGES | {path.stem for path in PACKAGE.glob("*.py")} - {"__init__"}
    contract = (ROOT / "pyproject.toml").read_text("utf-8").split("layers = [")[1].split("]")[0]
    assert listed[::-1] == re.findall(r"\w+", contract)


def test_the_modules_that_the_developers_pages_name_exist():
    pages = (ROOT / "docs" / "architecture.md", ROOT / "CONTRIBUTING.md")
    names = re.findall(r"`(\w+/[\w/]+\.py)`", "".join(page.read_text("utf-8") for page in pages))
    assert names
    assert [x for x in names if not (PACKAGE / x).exists() and not (ROOT / x).exists()] == []


def test_the_tests_that_the_contributing_page_names_exist():
    page = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    examples = re.findall(r"\b(tests/[\w/]+(?:\.py)?)(?:::(\w+))?", page)
    assert examples
    for path, name in examples:
        assert (ROOT / path).exists()
        assert not name or f"def {name}(" in (ROOT / path).read_text("utf-8")


def test_every_package_is_installed_and_has_tests():
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in PACKAGE.rglob("__init__.py")}
    assert found <= set(SETUP["options"]["packages"].split())
    assert {path.parent.name for path in ROOT.glob("tests/*/test_*.py")} == PACKAGES | {
        "stored",
        "recipes",
    }
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/*/*/test_*.py")}
    assert [x for x in folders if not (PACKAGE / x).is_dir()] == []


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: str(folder.relative_to(ROOT)))
def test_a_package_is_small_and_its_all_lists_what_it_has(folder):
    entries = [path for path in folder.iterdir() if not path.name.startswith("__")]
    assert len(entries) <= 15
    modules = {path.stem for path in entries if path.suffix == ".py" or path.is_dir()}
    package = import_module(".".join(folder.relative_to(ROOT).parts))
    tree = ast.parse((folder / "__init__.py").read_text("utf-8"))
    defined = {node.name for node in tree.body if getattr(node, "name", "_")[0] != "_"}
    assert modules | defined <= set(package.__all__)
    assert [x for x in package.__all__ if x not in modules and not hasattr(package, x)] == []


def test_a_component_imports_a_learner_only_inside_initialize_or_update():
    def learners_imported(node, place):
        if isinstance(node, ast.ImportFrom) and re.search("training|learn", node.module):
            yield from [place] * bool(node.level)
        if isinstance(node, ast.FunctionDef):
            place = node.name
        if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            for child in ast.iter_child_nodes(node):
                yield from learners_imported(child, place)

    trees = (ast.parse(path.read_text("utf-8")) for path in PACKAGE.glob("components/*.py"))
    assert {x for tree in trees for x in learners_imported(tree, "")} == {"initialize", "update"}


@pytest.mark.slow
def test_tagging_loads_no_learner_and_no_optimizer():
    code = (
        "import sys, spacy; nlp = spacy.load(sys.argv[1]); nlp('Saya membaca buku.');"
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, RELEASE_2 / "pipelines" / "taught-tokens"]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "spacy_xpos.models.chain.model" in modules and "scipy.optimize" not in modules
    assert [x for x in modules if re.match(r"spacy_xpos.*\.(learn|training|constraints)", x)] == []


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
    requirements = "\n".join([SETUP["options"]["install_requires"], *for_users]).splitlines()
    declared = {
        Requirement(line).name.replace("pyyaml", "yaml").removesuffix("-py")
        for line in requirements
        if line
    }
    assert imported - sys.stdlib_module_names - declared == {"spacy_xpos"}
