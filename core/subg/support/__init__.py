"""What every other part stands on: errors, limits, files and the cache."""
