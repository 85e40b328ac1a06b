"""Names for the array types that the package passes around."""

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Amounts = NDArray[np.int64]
Labels = NDArray[np.int8]
Reals = NDArray[np.float64]
