"""What the polynomial alone decides, before any option is chosen."""
