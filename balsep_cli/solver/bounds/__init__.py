"""What produces the evidence for a lower bound."""
