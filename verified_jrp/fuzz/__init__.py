"""Fuzzing: strategies that draw instances, mutants of the algorithm, and campaigns."""
