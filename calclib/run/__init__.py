"""From a case file to a report: reading, executing and writing."""
