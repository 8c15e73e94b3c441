"""Closed forms: the real algorithm and the dynamic program, run on one symbolic parameter."""
