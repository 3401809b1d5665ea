"""Khaliullin et al. (2023): the forces in a damped tractor hitch."""
