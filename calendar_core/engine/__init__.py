"""From rules to contracts, and finding products by name."""
