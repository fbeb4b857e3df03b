"""Results that are kept, and reused only while all that their run read is unchanged."""
