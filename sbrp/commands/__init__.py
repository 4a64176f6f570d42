"""The commands: thin shells over the public functions, and what they share."""
