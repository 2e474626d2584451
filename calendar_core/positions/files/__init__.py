"""Read brokers' files into holdings."""
