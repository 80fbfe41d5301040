"""Seeded random strands and histories."""

import math

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from ropesim import Contact, Layer, Material, Rope


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@st.composite
def strands(draw, friction=None, poisson_ratio=None):
    """Up to four layers, each within about 1 % of closing its arch, so that arches come and go."""
    core = draw(st.floats(0.5, 5))
    bed, layers = core / 2, []
    for number in range(1, draw(st.integers(1, 4)) + 1):
        count, lay = 6 * number + draw(st.integers(-1, 1)), math.radians(draw(st.floats(5, 24)))
        phi = math.pi / count
        half_width = math.hypot(math.cos(phi) / math.cos(lay), math.sin(phi))
        touching = bed * math.sin(phi) / (half_width - math.sin(phi))
        radius = touching * draw(st.floats(0.99, 1.002))
        material = Material(
            youngs_modulus=draw(st.sampled_from([200e3, 200e3, 70e3])),
            poisson_ratio=0.3 if poisson_ratio is None else poisson_ratio,
        )
        layers.append(Layer(count, 2 * radius, lay, draw(st.sampled_from("ZS")), material=material))
        bed += 2 * radius
    contact = Contact(
        friction=draw(st.floats(0.05, 0.5)) if friction is None else friction,
        shear_stiffness=draw(st.floats(500, 10_000)),
    )
    return Rope(core, layers, material=layers[0].material, contact=contact)


def corners(size=5):
    """Shares from −1 to 1 of some load's size, often exactly 0."""
    share = st.one_of(st.just(0), st.integers(-100, 100)).map(lambda percent: percent / 100)
    return st.lists(share, min_size=size, max_size=size).map(np.array)


@st.composite
def histories(draw, rope):
    """A few far-apart samples, under any of the four kinds of control, ending well loaded."""
    axial, torsional = np.append(draw(corners()), 1.0), np.append(draw(corners()), 0.7)
    loads = {"strain": 0.003 * np.maximum(axial, -0.1)}
    if draw(st.booleans()):
        loads = {"force": 300 * rope.area * np.maximum(axial, 0)}
    if draw(st.booleans()):
        return loads | {"torque": 3 * rope.area * rope.diameter * torsional}
    return loads | {"twist": 0.02 * rope.length / rope.diameter * torsional}


def densely(loads, parts):
    """The same straight lines from the unloaded rope, each in so many parts."""
    corners = len(next(iter(loads.values())))
    at = np.arange(corners * parts + 1) / parts
    return {k: np.interp(at, np.arange(corners + 1), np.append(0, v)) for k, v in loads.items()}
