"""Lower bounds on the cost, and proofs. docs/bounds.md derives each one."""
