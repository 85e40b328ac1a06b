# Only kernels use this module. Its declarations are in _min_degree.pxd.
