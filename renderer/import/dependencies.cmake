# The file parsers' libraries.
