"""Once an edge list is read as proposed: whether that reading accounts for all of it."""
