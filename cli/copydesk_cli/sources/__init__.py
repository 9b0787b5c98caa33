"""Turning the archives that people have into import entries. Nothing here is shipped to Lambda.

A reader is a function from a path and a `Reading` to `Article`s: `wordpress`, `folders` and `sheets` have one each,
and `formats` picks among them. All of them turn HTML into components with `markup`. `conversion` makes the entries.
"""
