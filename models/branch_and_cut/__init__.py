"""Branch-and-cut on the arcs of one school's runs, for runs too long to list."""
