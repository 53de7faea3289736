"""Type hierarchies, typed feature structures, and the probabilistic model of Brew (1995)."""
