"""Semen, Kuzenko and Semen (2019): the guide of a garlic planter."""
