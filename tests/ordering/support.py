"""Random patterns, and plain elimination to check the kernels against."""

from collections import Counter, defaultdict

import numpy as np
from scipy import sparse

import balsep_cli
from balsep_cli import generate
from balsep_cli.formats.build import edge_pairs, from_edges


def graph_of(n, edges):
    ends = np.array(list(edges), np.int32).reshape(-1, 2)
    return from_edges(n, ends[:, 0], ends[:, 1])


def matrix_of(graph):
    shape = graph.vertices, graph.vertices
    return sparse.csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr), shape=shape)


def random_graph(rng, max_n):
    """A mesh or a random graph, perhaps with twins, hanging trees, hubs and lone vertices, and shuffled."""
    n = int(rng.integers(4, max_n + 1))
    if rng.random() < 0.5:
        edges = edge_pairs(generate.delaunay(n, int(rng.integers(99)))).tolist()
    else:
        edges = rng.integers(0, n, (int(n * rng.choice([0.5, 1.2, 2, 6])), 2)).tolist()
    for original in rng.integers(0, n, rng.choice([0, n // 4])).tolist():
        edges += [[n, original], *([n, u + v - original] for u, v in edges if original in (u, v))]
        n += 1
    for _ in range(rng.choice([0, n // 3])):
        edges.append([n, rng.integers(n)])
        n += 1
    for hub in range(rng.choice([0, 0, 2])):
        edges += [[hub, v] for v in range(n) if rng.random() < 0.9]
    n += int(rng.choice([0, 3]))
    return graph_of(n, rng.permutation(n)[np.array(edges, int)])


def graphs(count, max_n):
    for seed in range(count):
        rng = np.random.default_rng([max_n, seed])
        yield random_graph(rng, max_n), rng


def eliminated(graph, order):
    """Each column of the factor below the diagonal, as the bits of the rows' positions."""
    assert sorted(order) == list(range(graph.vertices))
    position = np.argsort(order).tolist()
    around = [0] * graph.vertices
    for u, v in edge_pairs(graph).tolist():
        around[position[u]] |= 1 << position[v]
        around[position[v]] |= 1 << position[u]
    for k in range(graph.vertices):
        around[k] = rest = around[k] >> (k + 1) << (k + 1)
        while rest:
            around[(rest & -rest).bit_length() - 1] |= around[k]
            rest &= rest - 1
    return around


def plain_costs(graph, order):
    columns = eliminated(graph, order)
    counts, depths = [column.bit_count() + 1 for column in columns], [1] * len(columns)
    for k, column in reversed(list(enumerate(columns))):
        if column:
            depths[k] += depths[(column & -column).bit_length() - 1]
    children = defaultdict(list)
    for k, column in enumerate(columns):
        children[(column & -column).bit_length() - 1].append(k)
    continued = sum(
        [columns[child] for child in children[k]] == [columns[k] | 1 << k] for k in range(len(columns))
    )
    flops, width = sum(count**2 for count in counts), max(counts, default=1) - 1
    return sum(counts), flops, max(depths, default=0), width, len(columns) - continued


def costs_of(result):
    return result.nonzeros, result.flops, result.height, result.width, result.supernodes


def ordered(graph, pattern_of=None, **options):
    """The library's order, checked. `pattern_of` is the graph that a matrix stands for."""
    result, graph = balsep_cli.order(graph, **options), pattern_of or graph
    assert costs_of(result) == plain_costs(graph, result.perm)
    assert_separator_tree(graph, result.perm, result.tree)
    if result.status == "finished":
        assert result.nonzeros <= result.minimum_degree["nonzeros"]
        assert result.flops <= result.minimum_degree["flops"]
    return result


def assert_postorder(graph, order):
    """Each column's descendants are the columns just before it."""
    firsts, sizes = list(range(len(order))), [1] * len(order)
    for k, column in enumerate(eliminated(graph, order)):
        assert firsts[k] == k - sizes[k] + 1
        if column:
            parent = (column & -column).bit_length() - 1
            firsts[parent], sizes[parent] = min(firsts[parent], firsts[k]), sizes[parent] + sizes[k]


def decomposition_width(text, graph):
    """The width of a tree decomposition in PACE's format, after a check of all that makes it one."""
    header, *lines = (line.split() for line in text.splitlines())
    bags = {int(line[1]): [*map(int, line[2:])] for line in lines if line[0] == "b"}
    links = [tuple(map(int, line)) for line in lines if line[0] != "b"]
    largest = max(map(len, bags.values()), default=0)
    assert header == ["s", "td", str(len(bags)), str(largest), str(graph.vertices)]
    assert sorted(bags) == list(range(1, len(lines) - len(links) + 1))
    assert len(links) == max(len(bags) - 1, 0)
    joined = {bag: {bag} for bag in bags}
    for one, other in links:
        assert joined[one] is not joined[other], "a cycle"
        small, large = sorted((joined[one], joined[other]), key=len)
        large |= small
        joined.update(dict.fromkeys(small, large))
    holders = defaultdict(set)
    for bag, members in bags.items():
        assert len(set(members)) == len(members)
        for vertex in members:
            holders[vertex].add(bag)
    assert sorted(holders) == list(range(1, graph.vertices + 1))
    assert all(holders[u + 1] & holders[v + 1] for u, v in edge_pairs(graph).tolist()), "an edge is in no bag"
    # In a tree, k bags are connected if k - 1 links join them.
    shared = Counter(vertex for one, other in links for vertex in {*bags[one]} & {*bags[other]})
    assert all(shared[vertex] == len(held) - 1 for vertex, held in holders.items()), (
        "a vertex's bags are apart"
    )
    return largest - 1


def assert_separator_tree(graph, order, nodes):
    """The nodes tile the positions, and every edge joins a node to itself or to one above it."""
    assert [node.start for node in nodes] + [graph.vertices] == [0] + [node.stop for node in nodes]
    assert [k for k, node in enumerate(nodes) if node.parent is None] == [len(nodes) - 1]
    firsts = [node.start for node in nodes]
    for k, node in enumerate(nodes[:-1]):
        assert node.parent > k
        assert node.start < node.stop
        firsts[node.parent] = min(firsts[node.parent], firsts[k])
    assert firsts == [node.first for node in nodes]
    ends = np.sort(np.argsort(order)[edge_pairs(graph)], axis=1)
    first_at = np.repeat(firsts, [node.stop - node.start for node in nodes])
    assert (first_at[ends[:, 1]] <= ends[:, 0]).all()
