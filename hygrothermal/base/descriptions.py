"""Whether the typed tables take their keys' descriptions from the source as they load.

Only the schemas show them, and reading them is a tenth of a short run.
"""

are_read = True
