import dataclasses
import pickle

import numpy as np
import pytest
import xarray as xr

from posteriors import Draws
from priors import InputError


@pytest.fixture
def dataset():
    return xr.Dataset(
        {
            "fmsy": ("draw", [0.1, 0.2, 0.4], {"units": "a year"}),
            "weight": ("draw", [0.25, 0.25, 0.5]),
            "by_year": (("draw", "year"), np.arange(6.0).reshape(3, 2)),
            "by_index": (("index", "draw"), np.arange(6.0).reshape(2, 3)),
        },
        {"chain": ("draw", [0] * 3), "run": ("draw", [0] * 3), "year": [2001, 1999]},
        {"author": "a user"},
    )


def test_a_user_s_dataset_survives_whole(dataset):
    assert Draws(dataset).replace(stock="cod").data is dataset
    expected = dataset.assign(status=("draw", [2.0] * 3))
    xr.testing.assert_identical(Draws(dataset).assign(status=2).data, expected)


def test_draws_are_a_frozen_dataclass_of_a_dataset():
    draws = Draws.from_arrays([0.1, 0.3], biomass=[5, 7])
    assert pickle.loads(pickle.dumps(draws))["biomass"].tolist() == [5, 7]
    assert isinstance(draws.data, xr.Dataset)
    assert draws.arrays is draws.data
    doubled = dataclasses.replace(draws, data=draws.data.assign(fmsy=2 * draws.data["fmsy"]))
    assert doubled["fmsy"].tolist() == [0.2, 0.6]
    draws.data["status"] = ("draw", [1.0, 2.0])
    assert draws.with_warnings("A doubt.")["status"].tolist() == [1, 2]
    with pytest.raises(dataclasses.FrozenInstanceError):
        draws.data = doubled.data


@pytest.mark.parametrize(("values", "fault"), [([1, -1], "0 or below"), ([1, 2, 3], "each draw")])
def test_assigned_quantities_are_checked(values, fault):
    with pytest.raises(InputError, match=fault):
        Draws.from_arrays([0.1, 0.3]).assign(biomass=values)
