"""One report for each row of a table."""
