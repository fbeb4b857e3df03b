"""A case, and the ways to one: a file, a mapping, or a notebook with its own values."""
