"""What the user asks for, typed and validated. Nothing here imports DOLFINx."""
