"""Small multiplexers that do exactly what a test asks, wrong things included."""
