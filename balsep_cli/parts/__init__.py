"""Many parts: K parts of even size, or components below a limit. Both are built from many cuts."""
