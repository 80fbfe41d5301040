"""What is done to a rope: ramps, cycles and records, sampled in chunks."""
