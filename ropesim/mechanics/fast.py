"""The compiled solver: Newton's method at each sample, with the springs clipped inside it.

Clipping is exact while each element's drive and limit move steadily. A step in which they may
not have is halved until the doubt is negligible, so the answer does not depend on the sampling.
"""

from ropesim.arrays import Floats
from ropesim.compiled import inline, lean_kernel, routine
from ropesim.mechanics import events, friction
from ropesim.mechanics.equilibrium import Control, Load, equilibrate, evaluate, find_rates, move
from ropesim.mechanics.records import Model
from ropesim.mechanics.stresses import Response, note_loads, record

TOLERANCE = 1e-6  # of the load, for equilibrium
_SPRING_TOLERANCE = 2e-4  # of a spring's largest stretch so far
_ENERGY_TOLERANCE = 5e-3  # of the energy that a full slide would take
_FINEST, _HOPELESS = 2.0**-14, 2.0**-30  # parts of a sample


@lean_kernel
def march(
    model: Model, control: Control, loads: Floats, first: int, length: float, out: Response
) -> int:
    """Solve for each row of `loads`, shape (samples, 3), and return how many were solved.

    Args:
        first: How many samples came before, for the position of events.
        length: Of the rope, in mm.
    """
    if first == 0:
        evaluate(model, False, TOLERANCE)
    status = model.status[0]
    for n in range(len(loads)):
        start = (
            status.force if control.by_force else status.strain,
            status.torque if control.by_torque else status.twist,
            status.curvature,
        )
        end = (loads[n, 0], loads[n, 1], loads[n, 2])
        if start != end and not _cross(model, control, start, end, first + n - 1):
            return n
        record(model, length, out, n)
    return len(loads)


@inline
def _cross(model: Model, control: Control, start: Load, end: Load, position: int) -> bool:
    """Go from one sample to the next along a straight line, in as many parts as it takes."""
    change = (end[0] - start[0], end[1] - start[1], end[2] - start[2])
    done, part, refused = 0.0, 1.0, 1.0
    while done < 1:
        left = 1 - (done + part)
        load = (end[0] - left * change[0], end[1] - left * change[1], end[2] - left * change[2])
        if not equilibrate(model, control, load, False, TOLERANCE):
            _restore(model)
            if part <= _HOPELESS:
                return False
        elif part <= _FINEST or not _doubtful(model, control, change, part):
            done += part
            _accept(model, control, load, position + done)
            part = min(2 * part, (refused if refused > done else 1.0) - done)
            continue
        refused, part = done + part, part / 2
    return True


@routine
def _doubtful(model: Model, control: Control, change: Load, part: float) -> bool:
    """Whether the step just solved must be divided."""
    if events.find_new(model, 0.0, False):
        return True
    gripping = False
    for element in model.elements:
        gripping |= element.limit[0] + element.limit_old > 0
    if not gripping:
        return False
    if _switches(model) > 1:
        return True
    find_rates(model, control, change)
    for element in model.elements:
        limit = element.limit[0]
        if limit + element.limit_old == 0:
            continue
        size = max(element.peak, abs(element.spring))
        slid = abs(friction.slide(element))
        reach = max(size, slid, abs(element.drive[0]))
        if abs(limit - element.limit_old) * slid > _ENERGY_TOLERANCE * size * reach:
            return True
        # Followed back along its tangent, a spring that passes a limit may have slid unseen.
        drive, limit_before = part * element.drive_rate, limit - part * element.limit_rate
        if limit > 0 and abs(element.spring - drive) - limit_before > _SPRING_TOLERANCE * size:
            ahead = element.mode * (drive - element.mode * part * element.limit_rate) > 0
            if not ahead:
                return True
    return False


@inline
def _switches(model: Model) -> int:
    """How many contacts opened or closed in this step."""
    count = 0
    for seat in model.seats:
        count += (seat.overlap > 0) != (seat.overlap_old > 0)
    for ring in model.rings:
        count += (ring.overlap[0] > 0) != (ring.overlap_old > 0)
    return count


@routine
def _accept(model: Model, control: Control, load: Load, position: float) -> None:
    for section in model.sections:
        section.strain_old, section.twist_old = section.strain, section.twist
    for ring in model.rings:
        ring.r_old, ring.overlap_old = ring.r, ring.overlap[0]
    for seat in model.seats:
        seat.overlap_old = seat.overlap
    for element in model.elements:
        model.status[0].dissipated += friction.accept(element)
    note_loads(model, control, load)
    events.find_new(model, position, True)


@routine
def _restore(model: Model) -> None:
    """Go back to the last accepted step, and forget what a failed one left behind."""
    for section in model.sections:
        section.strain, section.twist = section.strain_old, section.twist_old
    for ring in model.rings:
        ring.r, ring.arch_log = ring.r_old, 10.0
        ring.shift[0], ring.shift[1], ring.shift[2] = 0.0, 0.0, 0.0
    for seat in model.seats:
        seat.log = 10.0
    for element in model.elements:
        element.mode = friction.STICK
    rope = model.sections[0]
    move(model, rope.strain, rope.twist, model.status[0].curvature, 0.0)
    evaluate(model, False, TOLERANCE)
