"""Pylypaka et al. (2024): the S-shaped spring riser of a cultivator."""
