"""Pictures and pages, from a saved result alone."""
