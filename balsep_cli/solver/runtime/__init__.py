"""The plumbing of one solve: its settings, state, threads, events and stop."""
