import pytest


@pytest.fixture(autouse=True)
def without_the_guard(monkeypatch):
    """Reading needs no compiler, and starting one takes most of a test's time. The guard's own tests set CC again."""
    monkeypatch.setenv("CC", "")
