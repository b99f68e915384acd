"""One run: prepare, solve, assess, save.

The name is plural because a package called `run` would hide the function `hygrothermal.run`.
"""
