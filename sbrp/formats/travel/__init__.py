"""Travel times from tables, routers and maps."""
