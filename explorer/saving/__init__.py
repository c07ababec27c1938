"""An exploration as plain data, and the three ways to keep one: a file, a link and a script."""
