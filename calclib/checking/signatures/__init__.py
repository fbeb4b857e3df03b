"""Digital signatures: adding one, and validating those that a PDF has."""

from calclib.aliases import names_of_earlier_module

__getattr__ = names_of_earlier_module(__name__)
