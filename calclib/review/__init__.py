"""Tools for reviewers and checkers. Each works from the trace, and so for any report."""
