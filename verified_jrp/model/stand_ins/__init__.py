"""Rational piecewise-linear stand-ins: `chords` for curved delays, `tangents` for curved costs."""
