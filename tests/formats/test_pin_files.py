import pytest

from balsep_cli.errors import InputError
from balsep_cli.formats import read_graph
from balsep_cli.formats.vertices.pin_files import read_pins

NUMBERED, NAMED = (
    ("g.graph", "4 3\n2\n1 3\n2 4\n3\n"),
    ("g.csv", "from,to\nAsh,Old Elm\nOld Elm,Fir\nFir,Yew\n"),
)


@pytest.fixture
def read(tmp_path):
    def pins_of(graph, text, encoding="utf-8"):
        (tmp_path / graph[0]).write_text(graph[1])
        (tmp_path / "pins").write_bytes(text.encode(encoding))
        return read_pins(tmp_path / "pins", read_graph(tmp_path / graph[0])).tolist()

    return pins_of


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("graph", "text"),
    [
        (NUMBERED, "2 1\n4 0\n"),
        (NUMBERED, "4\t0\r\n\r\n2\t1"),
        (NUMBERED, "# pins\nid,side\n2,1\n4,0\n"),
        (NUMBERED, "Pins of the second run\nSide;Node\n1;2\n0;4\n"),
        (NUMBERED, "-1\n1\n-1\n0\n"),
        (NAMED, "Old Elm\t1\nYew\t0\n"),
        (NAMED, 'name,side\n"Old Elm",1.0\nYew,0.0\n'),
    ],
)
def test_ordinary_files_read_alike(read, graph, text, encoding):
    assert read(graph, text, encoding) == [-1, 1, -1, 0]


def test_one_pin_or_none(read):
    assert read(NUMBERED, "1 0\n") == read(NAMED, "Ash 0") == [0, -1, -1, -1]
    assert read(NUMBERED, "") == read(NAMED, "id,side\n") == [-1] * 4


@pytest.mark.parametrize(
    ("graph", "text", "message"),
    [
        (NAMED, "Asch 0\nYew 1\n", "no vertex 'Asch'"),
        (NAMED, "Ash left\nYew right\n", "the side 'left' of vertex 'Ash' is not 0 or 1"),
        (NUMBERED, "0 0\n4 1\n", "no vertex '0'.*1 to 4"),
        (NUMBERED, "1 0\n4 2\n", "the side '2' of vertex 4"),
        (NUMBERED, "1 0\n1 1\n", "already has a side"),
        (NUMBERED, "1\n4 1\n3 1\n", "the side '' of vertex 1"),
        (NUMBERED, "1\n4\n", "Give an id and its side a line"),
    ],
)
def test_no_line_is_lost(read, graph, text, message):
    with pytest.raises(InputError, match=message):
        read(graph, text)
