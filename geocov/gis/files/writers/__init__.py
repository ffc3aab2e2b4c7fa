"""One module for each family of output formats, and the parts that they share."""
