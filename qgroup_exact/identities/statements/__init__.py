"""The named identities: each claim, with the equations that decide it at one level."""
