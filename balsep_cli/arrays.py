"""Names for the array types that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Amounts = NDArray[np.int64]
Labels = NDArray[np.int8]
# Of an answer: a byte for each vertex where there are two sides, and four where there are many parts.
AnyLabels = NDArray[Any]
Reals = NDArray[np.float64]
