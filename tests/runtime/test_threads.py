import pytest

from spacy_xpos.runtime.threads import in_parallel


def test_an_error_in_one_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        in_parallel(lambda n: 1 / (n - 9), range(16))
    assert in_parallel(lambda n: sum(in_parallel(abs, range(n))), range(40))[5] == 10
