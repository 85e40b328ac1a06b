"""The kernels that read text."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcmp

from balsep_cli.core.speed cimport LOOKAHEAD, prefetch

import os

import numpy as np

include "words.pxi"
include "tokens.pxi"
include "name_table.pxi"
