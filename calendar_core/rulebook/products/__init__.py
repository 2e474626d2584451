"""Read a product's file, and the schedules that it shares."""
