"""The served page, its address, and the server."""
