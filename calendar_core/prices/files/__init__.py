"""Files of prices, volumes and open interest."""
