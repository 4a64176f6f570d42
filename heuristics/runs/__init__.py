"""Cut buses where runs are long: anneal a single-load plan whose runs may go into overtime, at a price."""
