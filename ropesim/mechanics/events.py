"""The first time that each layer lifts off, forms an arch, or slips."""

from ropesim.compiled import inline, routine
from ropesim.mechanics.friction import STICK
from ropesim.mechanics.records import Model, Record

KINDS = ("lift-off", "arching", "slip", "bending slip")

# Overlaps, in wire radii, past which a contact has closed or opened beyond the solver's noise.
CLOSED, OPENED = 1e-12, -1e-6
_BENT = 1e-9  # curvature × wire radius


@inline
def _states(model: Model, ring: Record) -> int:
    """What holds in a layer now, as one bit for each of KINDS."""
    lifted = ring.seated != 0 and ring.seating < OPENED * ring.radius
    arched = ring.overlap[0] > CLOSED * ring.radius
    slips = arched and model.elements[ring.first_element].mode != STICK
    gives = False
    if ring.end_element > ring.first_element + 1:
        # The element at 90° grips hardest, so the whole layer slips when it does.
        last = model.elements[ring.end_element - 1]
        gives = last.mode != STICK and abs(last.drive[0]) * ring.radius > _BENT
    return lifted + 2 * arched + 4 * slips + 8 * gives


@inline
def any_new(model: Model) -> bool:
    """Whether the present state holds an event not seen before."""
    for ring in model.rings:  # noqa: SIM110, numba has no generators
        if ring.layer >= 0 and _states(model, ring) & ~ring.seen:
            return True
    return False


@routine
def note_new(model: Model, position: float) -> None:
    """Record the accepted state's new events, at a position counted in samples from the start."""
    status = model.status[0]
    for i in range(len(model.rings)):
        ring = model.rings[i]
        new = _states(model, ring) & ~ring.seen if ring.layer >= 0 else 0
        ring.seen |= new
        for kind in range(len(KINDS)):
            if new >> kind & 1:
                event = model.events[i, kind]
                event.seen, event.position, event.curvature = 1, position, status.curvature
                event.strain, event.twist = status.strain, status.twist
                event.force, event.torque = status.force, status.torque
                event.moment = model.sections[0].moment[0]
