"""The typed unifier and the coarse chart, as one kernel over tables of integers."""
