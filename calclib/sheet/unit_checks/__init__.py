"""The unit of a new step, and what page 1 must say of it."""
