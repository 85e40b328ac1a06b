"""Certificates of lower bounds and their checker. Nothing here imports from the solver."""
