"""From strain, twist and curvature to force, torque, moment and wire stresses.

In comments and docstrings, (P n) is equation n of Plagge and Ottl, "Nichtlineares Verhalten von
Spiralseilen unter Zug und Torsion".
"""
