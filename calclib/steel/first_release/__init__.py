"""What only users' copies of the first release's notebooks need. Today's reports use none of it.

Those notebooks test no premises, and their inputs are listed here by name: an input that they
would not use is refused. Their formulas stay with the methods, where stored traces cite them.
"""
