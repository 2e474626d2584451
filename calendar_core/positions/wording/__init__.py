"""From steps to what users see: sentences, remarks, yen and records."""
