"""Steel design methods, each as formulas with their sources."""
