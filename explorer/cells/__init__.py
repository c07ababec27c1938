"""Showing a Panel object in a notebook cell: offline, small, and alive again after a reload.

Panel's own way needs `pn.extension`, whose settings are the user's, and repeats the scripts.
"""
