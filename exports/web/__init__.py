"""The site: its pages, publishing it, and serving it."""
