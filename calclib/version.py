"""The version, where the core can read it without touching a file."""

__version__ = "0.2.0"
"""The version of calclib, as a report's provenance gives it."""
