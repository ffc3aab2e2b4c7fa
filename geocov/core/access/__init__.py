"""Which targets are covered, and when."""
