"""Prices: reading them, continuous series, what rolls cost, and the rules about money."""
