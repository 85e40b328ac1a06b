"""Minimum balanced vertex separators, with a checkable lower bound."""
