"""Exact queries on packed forests, by way of sum-product circuits."""
