"""Sketches and plots of the built-in reports, each drawn from the trace."""
