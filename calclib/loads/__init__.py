"""Where a calculation's load cases come from."""
