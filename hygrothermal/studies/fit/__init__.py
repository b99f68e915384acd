"""The inverse problem: a scenario's values from measurements."""
