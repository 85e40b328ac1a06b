"""The multilevel bisector: compiled from end to end, so that other kernels can call it."""
