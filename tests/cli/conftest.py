import pytest

from balsep_cli import generate
from tests.cli.support import save


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    """A current folder that holds only grid.graph, a 6 x 6 grid."""
    monkeypatch.chdir(tmp_path)
    save(generate.grid(6, 6), "grid.graph")
    return tmp_path
