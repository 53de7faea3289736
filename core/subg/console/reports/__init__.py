"""Judging and comparing runs of a suite, and the files that report on parses and runs."""
