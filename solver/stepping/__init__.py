"""From one iterate to the next."""
