"""What every part may use: errors, constants, units, arrays and MPI."""
