"""One module for each family of input formats, and the parts that they share."""
