"""`hygrothermal import`: from another program's file to the text of a scenario."""
