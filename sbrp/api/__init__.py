"""The public functions, one a file. They join the other parts."""
