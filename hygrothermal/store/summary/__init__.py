"""What summary.json holds, typed. Flows are positive into the construction."""
