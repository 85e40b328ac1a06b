import itertools
import random

import networkx as nx

from balsep_cli import verify


def test_a_separator_is_valid_just_when_its_pieces_can_be_packed(tmp_path):
    rng, path, verdicts = random.Random(0), tmp_path / "s", set()
    for _ in range(150):
        graph = nx.gnm_random_graph(10, rng.randrange(7), rng)
        weights, separator = [rng.randint(1, 9) for _ in graph], rng.sample(range(10), rng.randrange(2))
        pieces = [
            sum(weights[v] for v in piece)
            for piece in nx.connected_components(graph.subgraph(set(graph) - set(separator)))
        ]
        sums = {
            sum(itertools.compress(pieces, chosen))
            for chosen in itertools.product([0, 1], repeat=len(pieces))
        }
        packs = any(2 * max(a, sum(pieces) - a) <= sum(weights) for a in sums)
        path.unlink(missing_ok=True)
        path.write_text("".join(f"{v}\n" for v in separator))
        found = verify(graph, path, weights=weights, balance=0.5, balance_by="weight")
        assert (found.valid, found.size) == (packs, len(separator))
        verdicts.add(packs)
    assert verdicts == {True, False}
