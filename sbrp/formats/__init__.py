"""Readers and writers, one format a file, in four families."""
