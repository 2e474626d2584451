"""A trader's positions, and what each needs."""
