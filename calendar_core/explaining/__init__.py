"""Rules and dates in words."""
