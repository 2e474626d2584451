"""From open positions to steps: how many lots do what, when, and into which month."""
