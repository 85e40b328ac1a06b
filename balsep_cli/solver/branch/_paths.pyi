# Only kernels use this module. Its declarations are in _paths.pxd.
