"""The kernels of the native max-flow engine."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint16_t

from balsep_cli.core.checks cimport CHECKED, require
from balsep_cli.core.csr cimport SEPARATOR
from balsep_cli.core.speed cimport prefetch
from balsep_cli.core.split_graph cimport ENTRY, EXIT, end_of, entry_of, exit_of, other_end, vertex_of
from balsep_cli.core.workspace cimport stop_flag, stop_requested

import numpy as np

include "push_relabel.pxi"
include "cycles.pxi"
