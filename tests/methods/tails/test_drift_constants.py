import math
from fractions import Fraction as F

import pytest

from markov_lessons.methods.tails.drift_constants import constants, growth, largest_exponent, linear
from markov_lessons.models.networks import POLICIES, reentrant_line


@pytest.mark.parametrize("unit", [F(1), F(3, 7), F(1, 10**70), F(10**70), F(1, 10**200)])
@pytest.mark.parametrize("odds", [F(2), 1 + F(1, 10**12), F(10**40), F(10**150)])
def test_theta_is_the_last_float_before_the_root(unit, odds):
    law = {unit: 1 / (1 + odds), -unit: odds / (1 + odds)}
    theta = largest_exponent(law)
    assert theta == pytest.approx(math.log1p(odds - 1) / unit, rel=1e-14, abs=0)
    assert growth(law, theta) <= 0 < growth(law, math.nextafter(theta, math.inf))


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("listed", [None, [(9, 2)]])
def test_weights_give_the_constants_of_the_same_function_written_out(policy, listed):
    walk = reentrant_line(F(1), [3, 6], policy)
    by_weights = constants(walk, linear(walk, [F(1, 2), F(1, 6)]), None, listed)
    assert by_weights == constants(walk, lambda x: F(x[0], 2) + F(x[1], 6), None, listed)
