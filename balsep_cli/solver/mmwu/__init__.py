"""The paper: α-search, the MMWU loop, the sketched exponential, the oracle, Matching(u), chaining."""
