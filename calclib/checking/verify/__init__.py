"""`calclib verify`: a stored result, worked out again by other code."""

from calclib.aliases import names_of_earlier_module

__getattr__ = names_of_earlier_module(__name__)
