"""The delimiter, header and columns of edge lists and side files."""
