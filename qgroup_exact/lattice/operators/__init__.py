"""The one definition each of Box, a phased F-move and G, and exact sparse operators."""
