"""The paper's algorithm and its reductions."""
