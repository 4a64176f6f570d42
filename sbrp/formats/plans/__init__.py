"""Plans, ours and other people's."""
