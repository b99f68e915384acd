"""Numbers in, figures out: psi, fRsi, mould, the error estimate and doubts. It knows no mesh."""
