import signal

import pytest

pytest.register_assert_rewrite("benchmarks.instances")


def pytest_configure():
    """A shell's background job ignores Ctrl-C, and so would the children that tests interrupt."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--more", type=int, default=1, help="run this many times as many seeded cases")


@pytest.fixture
def seeds(request):
    """`seeds(n)` is the range of seeds for a property test."""
    return lambda count: range(count * request.config.getoption("--more"))


@pytest.fixture(autouse=True)
def _one_core(monkeypatch):
    """A test that wants searches to race asks for threads, so that no result depends on the machine."""
    monkeypatch.setattr("orbitalshrink.api.request.cores", lambda: 1)
