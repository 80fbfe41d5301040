"""The first time that each layer lifts off, forms an arch, or slips."""

from ropesim.compiled import inline, routine
from ropesim.mechanics.friction import STICK
from ropesim.mechanics.records import Model, Record

KINDS = ("lift-off", "arching", "slip", "bending slip")

# Overlaps, in wire radii, past which a contact has closed or opened beyond the solver's noise.
CLOSED, OPENED = 1e-12, -1e-6


@inline
def _holds(model: Model, ring: Record, kind: int) -> bool:
    if kind == 0:
        return ring.seated != 0 and ring.seating < OPENED * ring.radius
    if kind == 3:
        # The element at 90° grips hardest, so the whole layer slips when it does.
        last = model.elements[ring.end_element - 1]
        bends = (
            ring.end_element > ring.first_element + 1 and abs(last.drive[0]) * ring.radius > 1e-9
        )
        return bends and last.mode != STICK
    arch = model.elements[ring.first_element]
    return ring.overlap[0] > CLOSED * ring.radius and (kind == 1 or arch.mode != STICK)


@routine
def find_new(model: Model, position: float, note: bool) -> bool:
    """Whether the present state holds an event not seen before; with `note`, record it.

    Args:
        position: Where the state lies, counted in samples from the start.
    """
    found = False
    status = model.status[0]
    for i in range(len(model.rings)):
        ring = model.rings[i]
        if ring.layer < 0:
            continue
        if note and ring.seating > 0:
            ring.seated = 1
        for kind in range(len(KINDS)):
            event = model.events[i, kind]
            if not event.seen and _holds(model, ring, kind):
                found = True
                if note:
                    event.seen, event.position = 1, position
                    event.strain, event.twist = status.strain, status.twist
                    event.force, event.torque = status.force, status.torque
                    event.curvature = status.curvature
    return found
