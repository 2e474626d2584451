"""What follows from contracts: rolls, events, spreads, the state of the market."""
