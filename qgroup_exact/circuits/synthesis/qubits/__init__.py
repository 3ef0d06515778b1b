"""Circuits of CNOTs and single-qubit gates, with each link in binary."""
