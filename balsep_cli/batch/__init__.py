"""A collection of graphs, solved on local processes or on Dask, into one folder that can be resumed."""
