"""Steel design methods, each as formulas with their sources.

A formula takes quantities in any unit. A function that takes `calc` adds steps to that calculation,
or to that part of it, and finds what it needs there by name.
"""

# Modules, imported on demand.
__all__ = [
    "angle_connection",
    "beam_bracing",
    "box_corner",
    "curved_corner",
    "h_section",
    "materials",
    "sections",
    "shell_model",
    "sources",
    "stiffened_plate",
]
