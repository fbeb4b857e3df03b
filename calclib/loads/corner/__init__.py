"""The forces at the faces of a frame corner's panel."""
