"""One reader for each format of text file."""

BANNER_REACH = 4000  # characters searched for the mark of a format: a title may come before it
