"""A nurse's rules as a graph, and the compiled kernels that walk it."""
