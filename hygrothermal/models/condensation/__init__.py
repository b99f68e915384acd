"""Heat, vapour and liquid water, after the paper on the wall-slab junction."""
