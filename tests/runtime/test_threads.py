import os

import pytest
from threadpoolctl import threadpool_limits

from spacy_xpos.runtime.threads import _blas, in_parallel


def test_an_error_in_one_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        in_parallel(lambda n: 1 / (n - 9), range(16))
    assert in_parallel(lambda n: sum(in_parallel(abs, range(n))), range(40))[5] == 10


def test_blas_has_one_thread_beside_ours_and_then_its_own_again(monkeypatch):
    def threads(_=None):
        return {x["num_threads"] for x in _blas(os.getpid()).libraries.info()}

    monkeypatch.setattr("spacy_xpos.runtime.threads.cores", lambda: 2)
    with threadpool_limits(2, "blas"):
        inner = in_parallel(lambda _: in_parallel(threads, "ab"), "abc")
        assert inner == [[{1}] * 2] * 3 and threads() == {2}
