"""Delays and costs given as formulas, which are sympy expressions. `functions` is the way in.

`syntax` reads text and `objects` walks a sympy object, each into one of the `trees`. `segments`
cuts a tree into `smooth` formulas, and `validation` establishes their `properties`. Both
confirm whatever they take from sympy's `proposals`.
"""
