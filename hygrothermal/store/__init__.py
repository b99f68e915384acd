"""The result folder: summary, series, XDMF and checkpoints."""
