"""The routes formulation: list the routes worth having, then partition the stops among them."""
