"""The `geocov` command."""
