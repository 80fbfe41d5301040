"""Users of the simulation: the data sheet, fitting a rope to its tests, and sweeps."""
