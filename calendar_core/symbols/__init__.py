"""Contracts by any of their names: JPX's codes, brokers' and vendors' symbols, plain words."""
