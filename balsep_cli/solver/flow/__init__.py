"""Maximum flow on the split graph: one contract and two engines."""
