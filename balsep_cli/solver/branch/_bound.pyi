# Only kernels use this module. Its declarations are in _bound.pxd.
