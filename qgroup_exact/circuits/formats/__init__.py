"""Circuit files, exports and drawings."""
