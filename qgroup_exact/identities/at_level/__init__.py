"""Run the equations of an identity at one level, here or on workers."""
