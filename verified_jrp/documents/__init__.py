"""Instances and records as JSON."""
