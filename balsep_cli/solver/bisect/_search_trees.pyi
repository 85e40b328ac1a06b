# Only kernels use this module. Its declarations are in _search_trees.pxd.
