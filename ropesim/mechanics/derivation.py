"""The kinematics and equilibrium of one helical layer, derived with sympy.

`python -m ropesim.mechanics.derivation` rewrites `kinematics.py` from this file.

A layer's state is its helix radius r and the rope's strain ε and twist per length θ. Each form
gives the wire's strains, and what the wire's loads add to the three balances: radial, force and
torque. Every quantity is emitted with its derivatives by (r, ε, θ).
"""

from dataclasses import dataclass
from pathlib import Path

import sympy as sp

from ropesim.mechanics.emit import HEADER, emit_function
from ropesim.rope.section import sperrung

r, strain, twist = STATE = sp.symbols("r strain twist")

# The unloaded layer. These print as fields of the record that the kernels pass in.
r_u, sin_u, cos_u, cot_u = sp.symbols("ring.helix_radius ring.sin ring.cos ring.cot")
radius, thinning, wire_length = sp.symbols("ring.radius ring.thinning ring.wire_length")
sin_phi, cos_phi = sp.symbols("ring.sin_phi ring.cos_phi")
sin_beta, cos_beta = sp.symbols("ring.sin_beta ring.cos_beta")
curvature_u, torsion_u = sp.symbols("ring.curvature ring.torsion")
per_r_u = sp.Symbol("ring.per_helix_radius")

# The loads on one wire: Q, M₁, M₃, and between neighbours p and kζ.
tension, twisting, bending = WIRE_LOADS = sp.symbols("tension twisting bending")
pressure, friction = ARCH_LOADS = sp.symbols("pressure friction")

thinned = sp.Symbol("thinned")


@dataclass(frozen=True)
class Form:
    """One choice of kinematics. `overlap` is written in the symbol `thinned`."""

    wire_strain: sp.Expr
    torsion: sp.Expr
    curvature: sp.Expr
    angle: sp.Expr
    overlap: sp.Expr
    balances: tuple[sp.Expr, ...]


def overlap(sin_alpha: sp.Expr) -> sp.Expr:
    """The flattening between neighbours (P 20), negative while they are apart."""
    return -sp.nsimplify(sperrung(r, thinned, sin_phi, cos_phi, sin_alpha)) * sin_u


def exact() -> Form:
    """The helix as it is, with equilibrium by virtual work."""
    along = 1 + strain
    turning = cot_u * per_r_u + twist
    around = r * turning
    length = sp.sqrt(along**2 + around**2)
    wire_strain = length * sin_u - 1
    torsion = along * turning / length**2 - torsion_u
    curvature = around * turning / length**2 - curvature_u
    angle = sp.atan((along * cot_u - around) / (along + around * cot_u))
    flattening = overlap(along / length)

    def virtual_work(x: sp.Symbol) -> sp.Expr:
        # `thinned` is a plain symbol here: both papers hold the wire's radius constant under δ.
        turn = (around * along.diff(x) - along * around.diff(x)) / length**2
        return wire_length * (
            tension * wire_strain.diff(x)
            + twisting * torsion.diff(x)
            + bending * curvature.diff(x)
            + pressure * flattening.diff(x)
            + friction * 2 * radius * turn
        )

    return Form(wire_strain, torsion, curvature, angle, flattening, tuple(map(virtual_work, STATE)))


def linear() -> Form:
    """Plagge and Ottl to the letter: first-order strains, and the equilibrium of a thin rod."""
    shrink = 1 - r * per_r_u  # (P 13)
    angle = (shrink + strain) * sin_u * cos_u - r_u * twist * sin_u**2  # (P 15)
    wire_strain = strain - angle * cot_u  # (P 14)
    torsion = shrink * torsion_u + angle * (cos_u**2 - sin_u**2) * per_r_u  # (P 23)
    curvature = shrink * curvature_u - 2 * angle * torsion_u  # (P 24)
    sin_alpha = sin_u * sp.cos(angle) + cos_u * sp.sin(angle)

    shear = twisting * curvature_u - bending * torsion_u + 2 * friction * radius * sin_beta  # P 33
    inwards = tension * curvature_u - shear * torsion_u - 2 * pressure * cos_beta  # (P 32)
    count = wire_length * sin_u
    force = count * (tension * sin_u + shear * cos_u)  # (P 43)
    torque = count * (
        twisting * sin_u + bending * cos_u + r * (tension * cos_u - shear * sin_u)
    )  # (P 44)
    balances = (wire_length * inwards, force, torque)
    return Form(wire_strain, torsion, curvature, angle, overlap(sin_alpha), balances)


def functions(name: str, form: Form) -> list[str]:
    """The source of one form's four functions."""

    def thin(expression: sp.Expr) -> sp.Expr:
        return expression.subs(thinned, radius - thinning * form.wire_strain)

    def balances(without: tuple[sp.Symbol, ...]) -> list[sp.Expr]:
        return [thin(balance.subs(dict.fromkeys(without, 0))) for balance in form.balances]

    wire = [form.wire_strain, form.torsion, form.curvature]
    arch = [2 * radius * form.angle, thin(form.overlap)]
    return [
        emit_function(f"{name}_wire_strains", STATE, (), wire),
        emit_function(f"{name}_arch_strains", STATE, (), arch),
        emit_function(f"{name}_wire_balance", STATE, WIRE_LOADS, balances(without=ARCH_LOADS)),
        emit_function(f"{name}_arch_balance", STATE, ARCH_LOADS, balances(without=WIRE_LOADS)),
    ]


def source() -> str:
    """The text of `kinematics.py`."""
    return "\n\n".join([HEADER, *functions("exact", exact()), *functions("linear", linear())])


if __name__ == "__main__":
    Path(__file__).with_name("kinematics.py").write_text(source(), encoding="utf-8")
