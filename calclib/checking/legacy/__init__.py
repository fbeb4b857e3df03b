"""What the first release printed for a trace. Its PDFs carry no record of that.

This package describes files that exist, so it is frozen: it follows no change or correction of
the report, and shares no code with it.
"""
