"""The search for equilibria in floating point."""

from itertools import product

import numpy as np
import pytest

from odecheck.files.model import model_from_table
from odecheck.meaning.direct import search


@pytest.mark.parametrize("n", [1, 3, 8, 9, 12])
def test_steps_are_the_shortest_least_squares_solutions_for_few_states_and_for_many(n):
    systems = np.random.default_rng(n).normal(size=(n + 1, n + 2, 5))
    systems[0, :, 0] = 0
    for system, step in zip(systems.T, search._least_squares(systems.copy()).T, strict=True):
        assert step == pytest.approx(np.linalg.lstsq(system[:, :n], system[:, n], rcond=None)[0], abs=1e-9)


def test_each_row_is_followed_at_its_own_parameters():
    table = {"equations": {"x": "x*(sqrt(k)*2 - x)", "y": "y*(x - y^2)"}, "parameters": {"k": "positive"}}
    sizes = np.array([1.0, 4.0, 1e4, 0.25])
    found = search.zeros(model_from_table(table), [], {"k": sizes}, np.full((4, 2), 1.1), np.ones(4, bool), 70)
    assert found == pytest.approx(np.array([2 * sizes**0.5, (2 * sizes**0.5) ** 0.5]).T)


def test_every_face_is_reached():
    model = model_from_table({"equations": {name: f"{name}*({k} - {name})" for k, name in enumerate("xyz", 1)}})
    found = {tuple(round(x, 9) for x in point) for point in search.guesses(model, {}, [])}
    assert found == set(product((0, 1), (0, 2), (0, 3)))
