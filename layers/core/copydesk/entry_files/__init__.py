"""Reading a file of import entries, however it was saved. The drop bucket and the command line both use `Reader`.

`streams` undoes gzip, UTF-16 and a named charset. `layouts` finds out how the entries are arranged, `splitting` cuts
them apart with a `cursor`, and `charsets` turns each into text. `texts` decodes other files by the same rules.
"""
