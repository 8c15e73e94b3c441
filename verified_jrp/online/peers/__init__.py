"""Every online policy other than the paper's algorithm."""
