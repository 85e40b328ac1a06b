"""A file for each graph format, and what several of them share."""
