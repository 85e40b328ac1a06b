import pytest

from balsep_cli.errors import InputError
from balsep_cli.formats import read_graph


@pytest.fixture
def save(tmp_path):
    def save(content, name="graph.txt"):
        path = tmp_path / name
        # Some file systems flush to disk when a file is overwritten.
        path.unlink(missing_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    return lambda content, name="graph.txt", **options: read_graph(save(content, name), **options)


@pytest.fixture
def refusal(read):
    """The error that a graph file gives. It must name the file and a mend."""

    def refusal(content, name="graph.txt", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        assert caught.value.source.endswith(name)
        assert caught.value.mend
        return str(caught.value)

    return refusal
