"""What a solve says that it is doing. The search for a separator goes on beside the work on the bound."""

SEARCH = "search"
ORACLE = "testing α with flows"
READING = "working out the flows' bound"
TREES = "packing trees"
BRANCHING = "branching"
