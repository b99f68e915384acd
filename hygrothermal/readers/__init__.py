"""Users' files, read into plain data: text, tables, dates, weather and materials."""
