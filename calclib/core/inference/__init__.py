"""What a value is: its dimension, and whether it is an angle, a turn or a temperature."""
