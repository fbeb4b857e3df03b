"""An expression, the table of its operations, and its value."""
