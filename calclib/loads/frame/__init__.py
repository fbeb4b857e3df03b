"""Load cases from a frame program's export, for any report."""
