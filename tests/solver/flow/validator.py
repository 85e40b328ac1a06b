"""One judge of maximum flows for every engine, in plain Python and sharing no code with any of them."""


def assert_maximum_flow(indptr, indices, capacity, supply, demand, flow):
    n = len(capacity)
    capacity, supply, demand = capacity.tolist(), supply.tolist(), demand.tolist()
    supplied, absorbed = flow.supplied.tolist(), flow.absorbed.tolist()
    ends = [(v, int(u)) for v in range(n) for u in indices[indptr[v] : indptr[v + 1]]]
    on_arcs = dict(zip(ends, flow.on_arcs.tolist(), strict=True))

    entering, leaving = list(supplied), list(absorbed)
    for (v, u), amount in on_arcs.items():
        assert amount >= 0
        leaving[v] += amount
        entering[u] += amount
    assert entering == leaving
    for v in range(n):
        assert 0 <= supplied[v] <= supply[v]
        assert 0 <= absorbed[v] <= demand[v]
        assert entering[v] <= capacity[v]
    assert flow.value == sum(supplied) == sum(absorbed)

    # The smallest sink side is what can still reach the sink. If the source cannot, the flow is maximum.
    comes_from = {(side, v): [] for side in ("entry", "exit") for v in range(n)}
    for v in range(n):
        if entering[v] < capacity[v]:
            comes_from["exit", v].append(("entry", v))
        if entering[v] > 0:
            comes_from["entry", v].append(("exit", v))
    for (v, u), amount in on_arcs.items():
        comes_from["entry", u].append(("exit", v))
        if amount > 0:
            comes_from["exit", v].append(("entry", u))
    waiting = [("exit", v) for v in range(n) if absorbed[v] < demand[v]]
    sink_side = set(waiting)
    while waiting:
        found = set(comes_from[waiting.pop()]) - sink_side
        sink_side |= found
        waiting += found
    assert not any(supplied[v] < supply[v] and ("entry", v) in sink_side for v in range(n))
    labels = [1 if ("entry", v) in sink_side else 2 if ("exit", v) in sink_side else 0 for v in range(n)]
    assert flow.labels.tolist() == labels
    assert flow.value == sum((demand[v], supply[v], capacity[v])[label] for v, label in enumerate(labels))
