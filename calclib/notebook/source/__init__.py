"""A notebook that has not been run."""
