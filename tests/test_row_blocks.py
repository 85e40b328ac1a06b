import numpy as np
import pytest
from scipy.sparse import csr_array

from balsep_cli import row_blocks


@pytest.mark.parametrize("entries", [1, 40, 10**6])
@pytest.mark.parametrize("shape", [(60,), (60, 4)])
def test_blocks_give_the_same_bits_as_one_product(entries, shape, monkeypatch):
    monkeypatch.setattr(row_blocks, "BLOCK_ENTRIES", entries)
    rng = np.random.default_rng(0)
    matrix = csr_array(rng.standard_normal((60, 60)) * (rng.random((60, 60)) < rng.random((60, 1)) ** 4))
    x = rng.standard_normal(shape)
    assert np.array_equal(row_blocks.RowBlocks(matrix) @ x, matrix @ x)
