"""Propose bell times by quick estimates of the buses that they need. Routing decides among them."""
