"""How good a rule is: the optimum, adversaries, potentials and exact ratios.

The layers above use only its public names.
"""
