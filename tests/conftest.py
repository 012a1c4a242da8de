import gc
import os
import threading

# The tests and their kernels use all the cores, so BLAS's threads would only fight. This must come
# before numpy is imported, or a run in one process would miss it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
import spacy
from hypothesis import HealthCheck, settings
from mirror import Mirror
from support import DATA, SAMPLE

import spacy_xpos
from spacy_xpos.formats.io.files import File

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile("seeded")


def pytest_collection_finish():
    """As in `__main__`: searching the imports' objects for cycles, over and over, takes long."""
    gc.freeze()
    gc.set_threshold(200_000)


def pytest_collection_modifyitems(items):
    """Start the slowest files first, so that no process is left to finish one of them alone."""
    items.sort(key=lambda item: item.path.name not in ("test_project.py", "test_recipes.py"))


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Keeps the receipts of outputs out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("cache")
        patch.setattr("platformdirs.user_cache_path", lambda *names, **options: folder)
        yield


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes under a path with a space and an accent, and gives a `File`."""

    def write_file(name, content, encoding="utf-8", lang="und"):
        path = tmp_path / "données de test" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return File(path, lang=lang)

    return write_file


@pytest.fixture
def untried_wheels(monkeypatch):
    """Saves the seconds that `package` takes to start a Python for its trial of the wheel."""
    monkeypatch.setattr("spacy_xpos.commands.package.require_working", lambda *arguments: None)


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Mirror() as server:
        monkeypatch.setattr("spacy_xpos.fetching.download.sleep", server.waits.append)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The summary of a build of the sample."""
    return spacy_xpos.build(SAMPLE / "manifest.yml", tmp_path_factory.mktemp("sample") / "id")


@pytest.fixture(scope="session")
def nlp(built):
    return spacy.load(built.out)


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip("the benchmark data is not here")
    return DATA
