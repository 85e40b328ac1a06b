"""Names for the array types that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Amounts = NDArray[np.int64]
Labels = NDArray[np.int8]
# Of an answer: `Labels` where there are two sides, and perhaps `Indices` where there are many parts.
AnyLabels = NDArray[Any]
Reals = NDArray[np.float64]


def label_type(allowed: range) -> type[np.int8] | type[np.int32]:
    return np.int8 if allowed.stop <= np.iinfo(np.int8).max else np.int32
