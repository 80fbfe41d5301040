"""What section 5 of Plagge and Ottl says of their rope, in words."""

import math

import numpy as np
import pytest

import ropesim
from validation.plagge import ROPE

pytestmark = pytest.mark.parametrize("kinematics", ["linear", "exact"])


def twisted(kinematics, turns, strain=0.0022):
    twist = np.linspace(0, turns * math.tau, 101)
    return ropesim.simulate(ROPE, strain=strain, twist=twist, kinematics=kinematics)


def twist_of(result, kind):
    return next(e.twist for e in result.events if (e.kind, e.layer) == (kind, "layer 3"))


def test_positive_twist_arches_the_outer_layer(kinematics):
    arch = twisted(kinematics, 1).lateral_load[:, 2]
    assert arch[0] == 0
    assert arch[-1] > 10


def test_negative_twist_lifts_the_outer_layer_and_loads_the_first_arch(kinematics):
    result = twisted(kinematics, -1)
    assert result.radial_load[0, 2] > 0
    assert result.radial_load[-1, 2] == result.lateral_load[-1, 2] == 0
    assert result.lateral_load[-1, 0] > result.lateral_load[0, 0] > 0


def test_the_kinks_move_with_the_strain(kinematics):
    strains = (0.0014, 0.0022, 0.003)
    lifts = [twist_of(twisted(kinematics, -1, strain), "lift-off") for strain in strains]
    arches = [twist_of(twisted(kinematics, 1, strain), "arching") for strain in strains]
    assert (np.diff(lifts) < -1).all()
    assert (np.abs(np.diff(arches)) > 0.05).all()


def test_the_positive_side_is_the_stiffer(kinematics):
    plus, minus = (np.diff(twisted(kinematics, turns).torque[-2:]) for turns in (1, -1))
    assert plus > 2 * abs(minus)


@pytest.mark.parametrize("solver", ["fast", "ivp"])
def test_a_spring_follows_a_falling_limit_where_equation_42_would_stick(kinematics, solver):
    """Held at +1 turn while the strain is released, layer 1's arch unloads faster than ζ does."""
    strain = np.r_[0.0022, 0.0022, np.linspace(0.0022, 0, 41)]
    twist = np.r_[0, np.full(42, math.tau)]
    result = ropesim.simulate(
        ROPE, strain=strain, twist=twist, kinematics=kinematics, solver=solver
    )
    spring, limit = 2466.2 * np.abs(result.zeta[2:, 0]), 0.16 * result.lateral_load[2:, 0]
    assert limit[-1] < limit[0] / 2
    np.testing.assert_allclose(spring, limit, atol=1e-4 * limit[0])
