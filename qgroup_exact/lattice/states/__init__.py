"""The vertex graph, and the physical states and control sectors that it enumerates."""
