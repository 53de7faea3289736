"""The `subg` command."""
