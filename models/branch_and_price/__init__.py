"""Branch-and-price over whole routes, which are priced as they are needed and never listed."""
