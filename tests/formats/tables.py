"""Random graphs, written as tables of many shapes."""

import itertools
import random
from typing import NamedTuple

import networkx as nx

SYLLABLES = ["an", "bel", "cor", "du", "el", "fa", "gir", "ho", "is", "ju"]
WORDS = ["".join(parts) for parts in itertools.product(SYLLABLES, repeat=3)]
IDS = {
    "from 0": lambda rng, n: range(n),
    "from 1": lambda rng, n: range(1, n + 1),
    "from 500": lambda rng, n: range(500, n + 500),
    "scattered": lambda rng, n: rng.sample(range(10**4, 10**7), n),
    "words": lambda rng, n: rng.sample(WORDS, n),
    "codes": lambda rng, n: [f"n{k}" for k in range(n)],
}
GRAPHS = {
    "random": lambda rng, n: nx.gnm_random_graph(n, rng.randrange(2 * n, 4 * n), rng),
    "sparse": lambda rng, n: nx.gnm_random_graph(n, n + n // 4, rng),
    "hubs": lambda rng, n: nx.barabasi_albert_graph(n, 2, rng),
    "grid": lambda rng, n: nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, n // 4)),
    "path": lambda rng, n: nx.path_graph(n),
    "tree": lambda rng, n: nx.Graph((rng.randrange(k), k) for k in range(1, n)),
}
# For each kind of further column: its usual heading, and its cell in row k.
EXTRAS = {
    "row from 0": ("row", lambda rng, k: k),
    "row from 1": ("no", lambda rng, k: k + 1),
    "shuffled row": ("at", lambda rng, k: k ^ 5),
    "edge id": ("link", lambda rng, k: 9001 + k),
    "edge code": ("key", lambda rng, k: f"e{k}"),
    "date": ("day", lambda rng, k: f"2020-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}"),
    "seconds": ("when", lambda rng, k: 1_600_000_000 + rng.randrange(10**6)),
    "year": ("since", lambda rng, k: rng.randint(1990, 2020)),
    "fraction": ("score", lambda rng, k: round(rng.random() * 10, 3)),
    "rating": ("stars", lambda rng, k: rng.randint(1, 5)),
    "amount": ("km", lambda rng, k: rng.randint(1, 5000)),
    "one": ("w", lambda rng, k: 1),
    "relation": ("how", lambda rng, k: rng.choice(["likes", "knows", "pays"])),
}
HEADERS = {
    "none": [None],
    "known": [("source", "target"), ("from", "to"), ("node1", "node2"), ("Src", "Dst")],
    "unknown": [("who", "whom"), ("fBus", "tBus"), ("A", "B"), ("town", "neighbour")],
}


class Table(NamedTuple):
    """`columns` are those of the ends, from 1."""

    text: str
    edges: set
    columns: tuple
    header: str
    shape: tuple


def random_table(seed):
    rng = random.Random(seed)
    n, kind, naming = rng.choice([20, 32, 60, 120]), rng.choice(list(GRAPHS)), rng.choice(list(IDS))
    names = list(map(str, IDS[naming](rng, n)))
    pairs = [(names[u], names[v]) for u, v in GRAPHS[kind](rng, n).edges]
    if rng.random() < 0.5:
        pairs = [tuple(rng.sample(pair, 2)) for pair in rng.sample(pairs, len(pairs))]
    header = rng.choice(list(HEADERS))
    headings = rng.choice(HEADERS[header]) or ("", "")
    columns = [("end", headings[k], [pair[k] for pair in pairs]) for k in range(2)]
    at_the_back = rng.random() < 0.4
    for extra in rng.sample(list(EXTRAS), rng.randrange(4)):
        heading, cell = EXTRAS[extra]
        place = len(columns) if at_the_back else rng.randint(0, len(columns))
        columns.insert(place, (extra, heading, [str(cell(rng, k)) for k in range(len(pairs))]))
    kinds, headings, cells = zip(*columns, strict=True)
    rows = [headings] * (header != "none") + list(zip(*cells, strict=True))
    delimiter = rng.choice(",;\t ")
    return Table(
        "".join(delimiter.join(row) + "\n" for row in rows),
        set(map(frozenset, pairs)),
        tuple(k + 1 for k, each in enumerate(kinds) if each == "end"),
        header,
        (n, kind, naming, header, delimiter, *kinds),
    )
