"""The theorems of proofs_notes/bucket-rule.md, which are this project's own, checked on one run."""
