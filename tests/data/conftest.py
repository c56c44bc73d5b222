from types import SimpleNamespace

import pytest

from cssbench.data import load
from cssbench.errors import InputError


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file, exactly as given."""

    def write(contents, name="table.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    return write


@pytest.fixture
def refusal():
    """The message with which a file is refused, which must be one line that starts with its path."""

    def refusal(path, **options):
        with pytest.raises(InputError) as caught:
            load(path, **options)
        message = str(caught.value)
        assert "\n" not in message
        assert message.startswith(f"{path}: ")
        return message.removeprefix(f"{path}: ")

    return refusal


@pytest.fixture
def small_machine(monkeypatch):
    """Pretend to have 1 GiB of memory."""
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=2**30))
