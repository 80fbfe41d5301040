"""Files in and out: scenarios, units, users' tables and HDF5 results."""
