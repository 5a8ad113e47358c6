"""The Python API. Whatever a command does is a call here; each imports what it needs when it runs."""
