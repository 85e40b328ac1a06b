# Only kernels use this module. Its declarations are in _edge_cut.pxd.
