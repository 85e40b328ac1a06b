"""What is given for each vertex: weights, coordinates and parts."""
