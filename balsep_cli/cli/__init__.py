"""The commands. Each imports NumPy and the solver only when it runs, so that help comes at once."""
