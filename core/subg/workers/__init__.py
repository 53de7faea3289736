"""Sharing a batch among the cores of this machine, or the workers of a cluster."""
