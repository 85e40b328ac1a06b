"""The library's functions and results. `balsep_cli` itself exports the public names."""
