"""Units, expressions, formulas, the trace and its checks. No files, no Jupyter."""
