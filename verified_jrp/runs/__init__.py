"""Whole jobs: run a policy, bound the optimum, and have both judged."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]  # a stage's name, the requests done, and their number
DEFAULT_SECONDS = 3.0  # the time that a checked run gives to bounding the optimum
