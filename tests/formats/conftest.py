import pytest

from orbitalshrink import read


@pytest.fixture
def parse(tmp_path):
    """Reads a model from text or bytes, which it leaves in `tmp_path / name`."""

    def parse(text, name="model"):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return read(tmp_path / name)

    return parse
