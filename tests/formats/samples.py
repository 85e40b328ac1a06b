"""Small valid files of every kind that is read, made from a seed. fuzz.py damages them."""

import bz2
import gzip
import io
import json
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
from scipy import sparse

from balsep_cli.formats import (
    WRITTEN_FORMATS,
    graph_bytes,
    read_graph,
    read_partition,
)
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.vertices.order_files import read_order, read_vertex_list
from balsep_cli.formats.vertices.partition_files import read_partition_or_separator
from balsep_cli.formats.vertices.pin_files import read_pins
from balsep_cli.formats.vertices.side_files import read_coords, with_weight_file
from tests.formats.views import assert_simple

NUMBERED, WEIGHTED = ("metis", "mtx", "dimacs"), ("metis", "graphml", "dimacs", "gml")
ID_PIECES = [*"ab01 ,;#%&<>\"'\\\té東", "&amp;", "source"]
LAYOUTS = ["csr", "csc", "coo", "dia", "bsr"]
JSON_WRITERS = [partial(nx.node_link_data, edges="links"), nx.adjacency_data]
FRAME = pd.DataFrame({"source": ["a", "b", "c"], "target": ["b", "c", None], "weight": [1, 2.5, 3]})


def one_of_files(pattern):
    paths = sorted(Path(__file__).with_name("meshes").glob(pattern))
    return lambda rng: pick(rng, paths).read_bytes()


def written(write, *args, **options):
    write(buffer := io.BytesIO(), *args, **options)
    return buffer.getvalue()


def as_zip(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def plain_tar(files, format=tarfile.PAX_FORMAT):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w", format=format) as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def gzipped(data):
    return gzip.compress(data, mtime=0)


def as_tar(files):
    return gzipped(plain_tar(files))


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def random_graph(rng, format):
    n = int(rng.integers(12))
    graph = from_edges(n, *rng.integers(max(n, 1), size=(2, rng.integers(3 * n + 1))))
    if format not in NUMBERED and rng.random() < 0.7:
        graph = replace(
            graph, ids=["".join(rng.choice(ID_PIECES, rng.integers(3))) + chr(65 + v) for v in range(n)]
        )
    if format in WEIGHTED and rng.random() < 0.6:
        graph = replace(
            graph,
            weights=rng.integers(10 ** rng.integers(1, 13), size=n),
            weight_scale=10 ** int(rng.integers(4)),
        )
    return replace(graph, coords=rng.normal(size=(n, 2))) if rng.random() < 0.3 else graph


def random_matrix(rng, dtype=float):
    """Of an even size, which blocks divide."""
    n = 2 * rng.integers(1, 7)
    values = rng.integers(1, 9, (n, n)) * (rng.random((n, n)) < 0.3)
    return (values * rng.choice([1, 1j], (n, n)) if dtype is complex else values).astype(dtype)


def pattern_edges(dense):
    return {frozenset((str(row + 1), str(column + 1))) for row, column in np.argwhere(dense) if row != column}


def graph_file(format, rng):
    return graph_bytes(random_graph(rng, format), format)


def npz_file(rng):
    matrix = sparse.bsr_array(random_matrix(rng), blocksize=(2, 1)).asformat(pick(rng, LAYOUTS))
    # The same bytes whenever it is made.
    archive = zipfile.ZipFile(io.BytesIO(written(sparse.save_npz, matrix)))
    return as_zip({name: archive.read(name) for name in archive.namelist()})


def mat_file(version, rng):
    matrix = pick(rng, [np.array, sparse.csc_array])(random_matrix(rng, pick(rng, [float, complex, bool])))
    variables = {"note": "text", "A": matrix, "b": np.ones((3, 1))}
    if version == 4:
        return written(scipy.io.savemat, variables, format="4")
    variables |= {"Zeros": matrix.T, "aux": {"names": np.array(["a", 1], object)}}
    data = written(
        scipy.io.savemat, pick(rng, [variables, {"Problem": variables}]), do_compression=version > 6
    )
    return b"MATLAB 5.0 MAT-file".ljust(116) + data[116:]


def collection(rng):
    title = pick(rng, ["m", "é" * 30])
    files = {"_b.mtx": graph_file("mtx", rng), ".mtx": graph_file("mtx", rng), "_names.txt": b"a b\nc d\n"}
    return {f"{title}/{title}{ending}": content for ending, content in files.items()}


def one_of(*texts):
    return lambda rng: pick(rng, texts).encode()


def check_graph(path, **options):
    graph = read_graph(path, **options)
    # A header may claim millions of isolated vertices, which are too many to go through.
    if graph.vertices < 1000:
        assert_simple(graph)


def side_file(read, holds):
    """Reads a file about a path of three vertices, which are named if the file mentions the id x."""

    def check(path):
        ids = ["1", "2", "x"] if re.search(rb"\bx\b", path.read_bytes()) else None
        assert holds(read(path, from_edges(3, [0, 1], [1, 2], ids=ids)))

    return check


def one_each(values):
    return len(values) == 3 and np.isfinite(values).all()


class Sample(NamedTuple):
    """`make` takes a random generator. `check` takes a path, and may raise nothing but InputError."""

    make: Callable
    check: Callable = check_graph


GEXF = """<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns:viz="v"><graph><attributes class="node">
<attribute id="0" title="weight"><default>2</default></attribute></attributes>
<nodes><node id="a"><attvalues><attvalue for="0" value="1.5"/></attvalues><viz:position x="1" y="2"/></node>
<node id="b"/></nodes><edges><edge source="a" target="b"/></edges></graph></gexf>
"""
HYPEREDGES = """<graphml><key id="w" for="node" attr.name="weight"><default>1</default></key><graph>
<node id="a"><data key="w">3</data><port name="p"/><graph><node id="b"/></graph></node><node id="c"/>
<hyperedge><endpoint node="a" port="p"/><endpoint node="b"/><endpoint node="c"/></hyperedge></graph></graphml>
"""
PAJEK = one_of(
    '*Network a\n*Author b\n*Vertices 3\n1 "a" 0.1 0.2 weight 2\n2 b 1 1 weight 1\n3 c 2 2 weight 4\n'
    "*Arcs :1\n1: 1 2\n*Edgeslist\n2 -3 1\n",
    "*Vertices 5 2\n*Matrix\n1 1 0\n0 1 1\n*Partition p\n*Vertices 2\n1\n2\n",
)
HARWELL_BOEING = one_of(
    "title\n 3 1 1 1\nrsa 4 4 3 0\n(26I3) (10(1X,I2)) (1P,3E8.1)\n  1  2  3  4  4\n  2  3  4\n 1.0 1.0 1.0\n",
    "\n 4 2 1 1 1\nRUA 4 4 3 0\n(1X,3(I1)) (2(2I1)) (3F3.0) (4F3.0)\nF 1\n 123\n44\n234\n1. 1. 1.\n1. 1.\n",
)
SCOTCH = one_of("0\n3 4\n1 000\n1 2\n2 1 3\n1 2\n", "0\n3 4\n0 111\n7 4 1 9 3\n3 5 2 9 7 8 5\n5 6 1 8 3\n")
DENSE_MTX = one_of(
    "%%MatrixMarket matrix array real symmetric\n3 3\n1\n2\n0\n1\n0.5\n1\n",
    "%%MatrixMarket matrix array complex general\n2 2\n1 0\n0 1\n0 0\n1 1\n",
)
TABLES = one_of(
    'Links, 2024\nweight,source,target\n3,Köln,"Frankfurt, Main"\n1,Köln,Bonn\n,Sylt,\n',
    "# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t4\n",
    "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n",
    ";a;b;c\na;0;1,5;0\nb;1;0;1\nc;0;1;0\n",
)
PARTS = one_of("0\n2\n1\n", "id,part\n1,0\n2,2\nx,1\n", '1\t0\n2\t2\n"x"\t1\n')
WEIGHTS = one_of("0\n2.5\n1e3\n", "id,weight\n1,0\n2,2\nx,1\n", "1;0,5\n2;2\nx;1\n")
COORDS = one_of(
    "0 1\n2 1.5\n1 0\n", "id,x,y\n1,0,1\n2,2,1\nx,1,0\n", "p aux sp co 3\nv 1 0 1\nv 2 2 1\nv 3 1 0\n"
)
ORDERS = one_of("2\n3\n1\n", "# order\n2, x, 1\n", "3\n1\t2\n2\t3\n3\t1\n")

# By the name that the file gets. Its extension counts.
SAMPLES = {
    **{f"written.{format}": Sample(partial(graph_file, format)) for format in WRITTEN_FORMATS},
    "unnamed": Sample(lambda rng: graph_file(pick(rng, WRITTEN_FORMATS), rng)),
    "table.txt": Sample(TABLES),
    "utf-16.csv": Sample(lambda rng: TABLES(rng).decode().replace("\n", "\r\n").encode("utf-16")),
    "lists.adjlist": Sample(one_of("a b c\nb c\nc\n", "1: 2, 3\n2: 3\n")),
    "relations.sif": Sample(one_of("a binds b c\nb binds d\ne\n")),
    "dense.txt": Sample(one_of("0 1 0\n1 0 2.5\n0 1 0\n"), partial(check_graph, format="matrix")),
    "dense.mtx": Sample(DENSE_MTX),
    "gephi.gexf": Sample(one_of(GEXF)),
    "hyperedges.graphml": Sample(one_of(HYPEREDGES)),
    "sections.net": Sample(PAJEK),
    "scotch.grf": Sample(SCOTCH),
    "cards.rb": Sample(HARWELL_BOEING),
    "scipy.npz": Sample(npz_file),
    **{f"version-{version}.mat": Sample(partial(mat_file, version)) for version in (4, 6, 7)},
    "packed.mtx": Sample(
        lambda rng: pick(rng, [gzipped, bz2.compress, lzma.compress])(graph_file("mtx", rng))
    ),
    "collection.zip": Sample(lambda rng: as_zip(collection(rng))),
    "collection.tar": Sample(lambda rng: plain_tar(collection(rng), tarfile.GNU_FORMAT)),
    "collection.tar.gz": Sample(lambda rng: as_tar(collection(rng))),
    "elements.csv": Sample(
        one_of("a,b,c\n1,2,3\n1,3,4,5\n", "1 2 3\n1 3 4\n"), partial(check_graph, format="elements")
    ),
    "node-link.json": Sample(
        lambda rng: json.dumps(pick(rng, JSON_WRITERS)(nx.grid_2d_graph(2, 3))).encode()
    ),
    "table.parquet": Sample(lambda rng: written(FRAME.to_parquet, compression=pick(rng, [None, "snappy"]))),
    "table.xlsx": Sample(lambda rng: written(FRAME.to_excel)),
    **{
        f"tool-written.{suffix}": Sample(one_of_files(f"*.{suffix}"))
        for suffix in ("msh", "vtk", "vtu", "vtp", "mesh", "meshb", "obj", "off", "ply")
    },
    "weights": Sample(
        WEIGHTS, side_file(lambda *both: with_weight_file(*both[::-1], None).weights, one_each)
    ),
    "coordinates": Sample(COORDS, side_file(read_coords, one_each)),
    "partition": Sample(
        PARTS, side_file(read_partition, lambda parts: one_each(parts) and {*parts} <= {0, 1, 2})
    ),
    "separator": Sample(one_of("2\n", "x\n1\n"), side_file(read_partition_or_separator, one_each)),
    "pins": Sample(one_of("id,side\n1,0\nx,1\n", "0\n-1\n1\n"), side_file(read_pins, one_each)),
    "order": Sample(ORDERS, side_file(read_order, lambda order: sorted(order) == [0, 1, 2])),
    "iperm": Sample(
        one_of("2\n0\n1\n"),
        side_file(partial(read_order, form="iperm"), lambda order: sorted(order) == [0, 1, 2]),
    ),
    "last": Sample(one_of("2\n", "x, 1\n"), side_file(read_vertex_list, lambda last: {*last} <= {0, 1, 2})),
}
