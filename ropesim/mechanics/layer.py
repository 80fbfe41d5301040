"""One layer's strains and loads, and what they add to the balances of its section."""

from ropesim.compiled import inline
from ropesim.mechanics import kinematics
from ropesim.mechanics.contact import LINE, contact_load
from ropesim.mechanics.dual import Dual, chained, composed, plus, scaled, store
from ropesim.mechanics.friction import stretch
from ropesim.mechanics.records import Model, Record


@inline
def strains(ring: Record, section: Record) -> tuple[Dual, Dual, Dual]:
    """The strain of a wire or strand, and its changes of torsion and curvature in 1/mm."""
    if ring.linear:
        return kinematics.linear_wire_strains(ring, ring.r, section.strain, section.twist)
    return kinematics.exact_wire_strains(ring, ring.r, section.strain, section.twist)


@inline
def balances(
    model: Model, ring: Record, section: Record, prescribed: bool
) -> tuple[Dual, Dual, Dual]:
    """The layer's inward load per length of rope, its force, and its torque."""
    r, strain, twist = ring.r, section.strain, section.twist
    stretched, twisted, bent = strains(ring, section)
    store(ring.strain, stretched)
    store(ring.twisted, twisted)
    store(ring.bent, bent)
    if ring.strand:
        strand = model.sections[ring.strand]
        tension = composed(strand.force, bent, stretched, twisted)
        twisting = composed(strand.torque, bent, stretched, twisted)
        bending = composed(strand.moment, bent, stretched, twisted)
    else:  # (P 21, 22)
        tension = scaled(ring.EA, stretched)
        twisting, bending = scaled(ring.GJ, twisted), scaled(ring.EI, bent)

    if ring.linear:
        drive, overlap = kinematics.linear_arch_strains(ring, r, strain, twist)
        wire = kinematics.linear_wire_balance(ring, r, strain, twist, tension, twisting, bending)
    else:
        drive, overlap = kinematics.exact_arch_strains(ring, r, strain, twist)
        wire = kinematics.exact_wire_balance(ring, r, strain, twist, tension, twisting, bending)

    load, slope, ring.arch_log = contact_load(
        LINE, overlap[0], ring.arch_factor, ring.arch_reach, ring.arch_log
    )
    store(ring.overlap, overlap)
    ring.lateral_load, ring.lateral_slope = load, slope
    pressure = chained(load, slope, overlap)
    element = model.elements[ring.first_element]
    zeta = stretch(element, drive, scaled(element.grip, pressure), prescribed)
    if load == 0 and zeta[0] == 0:
        return wire
    friction = scaled(ring.shear_stiffness, zeta)  # (P 40)
    if ring.linear:
        arch = kinematics.linear_arch_balance(ring, r, strain, twist, pressure, friction)
    else:
        arch = kinematics.exact_arch_balance(ring, r, strain, twist, pressure, friction)
    return plus(wire[0], arch[0]), plus(wire[1], arch[1]), plus(wire[2], arch[2])
