"""The street network: what a bus may drive, the quickest ways, and directions."""
