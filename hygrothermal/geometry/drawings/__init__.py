"""DXF drawings, as shapes with fills."""
