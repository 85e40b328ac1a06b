"""GraphML, GML and Pajek."""

from fractions import Fraction

import networkx as nx
import pytest

from balsep_cli.formats import read_graph
from tests.formats.views import edges, ids, path_edges, weights

PATH = '<node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/><edge source="b" target="c"/>'


def graphml(body, keys=""):
    return f"<graphml>{keys}<graph>\n{body}</graph></graphml>"


def nodes(key, **values):
    return "".join(
        f'<node id="{id}"><data key="{key}">{value}</data></node>\n' for id, value in values.items()
    )


@pytest.mark.parametrize(
    "text",
    [
        graphml(PATH),
        '\n <?xml version="1.0" encoding="UTF-16"?>' + graphml(PATH),
        '<!DOCTYPE graphml SYSTEM "graphml.dtd">' + graphml(PATH),
        graphml(PATH).replace("<graphml>", '<graphml xmlns="urn:other">'),
        graphml(PATH).replace("<", "<g:").replace("<g:/", "</g:"),
        graphml('<edge source="c" target="b"/><edge source="b" target="a"/>' + PATH.partition("<edge")[0]),
        graphml(
            PATH.replace('<node id="a"/>', '<node id="a"><graph>').replace(
                '"c"/><e', '"c"/></graph></node><e'
            )
        ),
        graphml(
            PATH.replace('"a"/>', '"a"><port name="n"/></node>').replace("source=", 'sourceport="n" source=')
        ),
        graphml(PATH + '<data key="style"><node id="drawing"/></data>'),
    ],
)
def test_graphml_dialects(read, text):
    graph = read(text)
    assert (graph.format, ids(graph), edges(graph), graph.warnings) == (
        "graphml",
        list("abc"),
        path_edges("abc"),
        (),
    )


def test_graphml_ids_are_decoded_once(read):
    assert ids(read(graphml('<node id="R&amp;D &amp;amp; &#233;"/>'))) == ["R&D &amp; é"]


@pytest.mark.parametrize("encoding", ["ISO-8859-2", "Shift_JIS"])
def test_graphml_declared_encodings(read, encoding):
    name = "Łódź" if "8859" in encoding else "東京"
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + graphml(f'<node id="{name}"/>')
    assert ids(read(text.encode(encoding))) == [name]


def test_graphml_weights(read):
    key = '<key id="d0" for="node" attr.name="weight"><default>2.5</default></key>'
    assert weights(read(graphml(nodes("d0", a=" 4 ", b="") + '<node id="c"/>', key))) == [4, 2.5, 2.5]
    assert weights(read(graphml(nodes("Weight", a=3, b=0)))) == [3, 0]
    assert weights(read(graphml(nodes("cost", a=3, b=0)), weight_attr="cost")) == [3, 0]
    assert weights(read(graphml(nodes("weight", a="junk")), unweighted=True)) == [1]
    assert weights(read(graphml(PATH, key.replace('"node"', '"edge"')))) == [1, 1, 1]


def test_graphml_coordinates(read):
    node = '<node id="a"><data key="y">2</data><data key="x">-1.5</data></node>'
    yed = '<node id="b"><data key="d6"><y:ShapeNode><y:Geometry x="3" y="4"/></y:ShapeNode></data></node>'
    assert read(graphml(node + yed)).coords.tolist() == [[-1.5, 2], [3, 4]]
    assert read(graphml(node + '<node id="b"/>')).coords is None


@pytest.mark.parametrize(
    ("extra", "counts", "warning"),
    [
        ('<edge source="c" target="d"/>', (4, 3), "added 1 node that only edges name, such as 'd'"),
        ('<node id="a"/>', (3, 2), "declared more than once"),
        ('<hyperedge><endpoint node="a"/><endpoint node="c"/></hyperedge>', (3, 3), "as a clique"),
        ('</graph><graph><node id="z"/>', (3, 2), "only the first graph"),
        ('<locator href="other.graphml"/>', (3, 2), "other files"),
    ],
)
def test_graphml_drops_nothing_silently(read, extra, counts, warning):
    graph = read(graphml(PATH + extra))
    assert (graph.vertices, graph.edges) == counts
    assert warning in graph.warnings[0]


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        ("graphml", graphml(PATH)[:-9], "line 2: the XML stops before its end"),
        ("graphml", graphml('<node id="R&D"/>'), "line 2: the XML is malformed"),
        ("graphml", '<!DOCTYPE g [<!ENTITY e "x">]>' + graphml(PATH), "declares the XML entity 'e'"),
        ("graphml", '<!DOCTYPE g SYSTEM "g.dtd">' + graphml('<node id="a&e;"/>'), "'&e;' is not defined"),
        ("graphml", '<?xml version="1.0" encoding="hex"?><graphml/>', "encoding hex is unknown"),
        ("graphml", "<gexf/>", "not GraphML"),
        ("graphml", "<graphml/>", "no <graph>"),
        ("graphml", graphml('<edge source="a"/>'), "line 2: this <edge> has no target"),
        (
            "graphml",
            graphml(nodes("weight", a=1) + '<node id="b"/>'),
            "line 3: the weight of vertex 'b' is missing",
        ),
        ("graphml", graphml(nodes("weight", a=1, b="NaN")), "line 3: the weight 'NaN' of vertex 'b'"),
        ("gml", "graph [\nnode [ id 1 ]\nedge [ source 1", "not valid GML"),
        ("gml", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 3: this is not valid GML"),
        ("gml", "graph [ node [ id 1 weight 2 ] node [ id 2 ] ]", "the weight of vertex '2' is missing"),
        ("net", "*Vertices 2\n*Edges\n1 3\n", "not valid Pajek"),
        ("net", '*Vertices 3\n1 "a"\n', "no *Edges"),
        ("net", "1 2\n", "no *Vertices"),
    ],
)
def test_refusals(refusal, suffix, text, message):
    assert message in refusal(text, f"g.{suffix}")


def test_an_unknown_attribute_lists_the_known_ones(refusal):
    assert "one of 'cost'" in refusal(graphml(nodes("cost", a=1)), weight_attr="price")


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_pajek])
def test_files_that_networkx_writes(tmp_path, write):
    names = ["Zoë", "R&D", "two words", "7"]
    original = nx.path_graph(names)
    weighted = write is not nx.write_pajek
    if weighted:
        nx.set_node_attributes(original, dict(zip(names, [0.1, 2.0, 0.0, 3e9], strict=True)), "weight")
    write(original, tmp_path / "g")
    graph = read_graph(tmp_path / "g")
    assert (ids(graph), edges(graph), graph.warnings) == (names, path_edges(names), ())
    assert weights(graph) == ([Fraction(1, 10), 2, 0, 3 * 10**9] if weighted else [1] * 4)


def test_gml_and_pajek_fall_back_on_numbers(read):
    gml = 'Creator "x"\ngraph\n[\n  # remark\n node [ id 5 label "a" g [ x 1 ] ] node [ id 9 label "a" ] ]'
    assert ids(read(gml)) == ["5", "9"]
    assert "labels are missing or repeated" in read(gml).warnings[0]
    assert edges(read("% remark\n*vertices 4\n*arcslist\n2 1 3\n*edges\n3 4 0.5")) == path_edges("1234")
