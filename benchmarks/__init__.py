"""Measurements of size, bound, time and memory. Run each as `python -m benchmarks.NAME --help`."""
