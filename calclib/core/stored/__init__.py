"""Traces, results and chapters as JSON."""
