"""Lower bounds on cost and on buses. docs/bounds.md gives the argument for each."""
