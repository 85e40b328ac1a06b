"""The checker's loops, all in integers. They use nothing of the solver's, nor of `core`."""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy

import numpy as np

include "subgraphs.pxi"
include "tree_rows.pxi"
include "skeletons.pxi"
include "local_trees.pxi"
include "flow_units.pxi"
include "branch_flows.pxi"
