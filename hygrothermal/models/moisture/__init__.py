"""Heat and moisture by EN 15026."""
