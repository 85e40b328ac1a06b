from balsep_cli.arrays import Amounts, Indices, Labels

def spread_sides(indptr: Indices, indices: Indices, state: Labels) -> bool: ...
def part_totals(state: Labels, sizes: Amounts, capacities: Amounts) -> tuple[int, int]: ...
def value_of(
    indptr: Indices,
    indices: Indices,
    state: Labels,
    capacities: Amounts,
    shares: Amounts,
    side: int,
    price: int,
    flow: Amounts,
) -> int: ...
