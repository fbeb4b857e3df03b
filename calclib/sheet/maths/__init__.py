"""Roots, calculus, extrema and linear algebra, each as ordinary steps."""
