"""From orderings and flows to light, balanced separators."""
