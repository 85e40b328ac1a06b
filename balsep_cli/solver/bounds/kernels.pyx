"""The kernels that look for bounds. Their floats only steer: the checker works out what is proven."""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from balsep_cli.core.checks cimport require
from balsep_cli.core.speed cimport LOOKAHEAD, prefetch
from balsep_cli.core.workspace cimport stop_flag, stop_requested

import numpy as np

include "tuning.pxi"
include "shortest_path_trees.pxi"
include "cells.pxi"
include "skeletons.pxi"
include "local_trees.pxi"
include "coordinate_descent.pxi"
