"""One visitor's store, and the loop and threads on which it changes."""
