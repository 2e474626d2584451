"""Advice on a page: in the reader's own browser, or from an upload to the server."""
