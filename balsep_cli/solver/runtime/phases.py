"""What a solve says that it is doing. The search for a separator goes on beside the work on the bound."""

SEARCH = "searching"
ORACLE = "testing α with flows"
READING = "adding up the flows"
TREES = "packing trees"
BRANCHING = "branching"
