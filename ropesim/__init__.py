"""Time-domain simulation of wire ropes."""
