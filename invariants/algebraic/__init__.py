"""Real algebraic numbers. Only a run with polynomial delays needs them."""
