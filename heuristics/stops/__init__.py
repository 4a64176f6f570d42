"""Choose stops for a roster: a first choice, and a search that fits them to the routes in hand."""
