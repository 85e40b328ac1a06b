"""The search for a separator and for its lower bound. Internal: use `balsep_cli.solve`."""
