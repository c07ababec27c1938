"""What the side panels show in the browser alone: a mode in motion, digits, and clocks."""
