"""`calclib diff`: what changed between two revisions."""

from calclib.aliases import names_of_earlier_module

__getattr__ = names_of_earlier_module(__name__)
