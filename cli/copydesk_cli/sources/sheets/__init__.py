"""Spreadsheets. `grids` reads the cells of CSV, Excel and OpenDocument files, `columns` finds the header and what each
column is for, and `rows` makes the articles.
"""
