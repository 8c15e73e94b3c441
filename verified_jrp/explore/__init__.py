"""Research on the ratio: search, bounded proofs, the bound's linear program, hard families."""
