"""The kinds of step, and the graph that they form."""

from calclib.aliases import names_of_earlier_module

__getattr__ = names_of_earlier_module(__name__)
