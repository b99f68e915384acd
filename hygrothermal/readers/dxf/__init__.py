"""DXF files as plain data: curves in the x-y plane, on layers. Each reader raises ValueError."""
