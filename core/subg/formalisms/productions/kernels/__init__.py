"""The chart of a large grammar of productions, as one kernel from the lattice to the circuit."""
