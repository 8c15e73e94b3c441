"""Certified bounds on the offline optimum, and the checks of their evidence."""
