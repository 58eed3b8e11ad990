"""Simulated Neuromag data, as FieldTrip leaves it after cleaning."""

import mne
import numpy as np
import pytest
from marked import column
from meg import ATLAS, at_200_hz, make_forward, simulated, sphere_centre

import numit
from numit.sources.helmet import locate_sensors
from numit.sources.regions import beamform_recordings

pytestmark = pytest.mark.xdist_group("fieldtrip")
mne.set_log_level("error")


@pytest.fixture(scope="module")
def neuromag():
    """The data, their sources, and a `grad` in metres whose planar weights give T/m."""
    info, position = mne.channels.read_meg_canonical_info("neuromag"), np.eye(4)
    position[:3, 3] = [0, 0.012, 0.045] - sphere_centre(info)
    info["dev_head_t"] = mne.transforms.Transform("meg", "head", position)
    raw, sources = simulated(info := at_200_hz(info), make_forward(info))
    places = np.array([channel["loc"] for channel in info["chs"]])
    centres, planar = places[:, :3] + position[:3, 3], np.array(info.get_channel_types()) == "grad"
    aside = 0.0084 * places[:, 3:6] * planar[:, None]
    weights = np.where(planar, 1 / 0.0168, 0.5), np.where(planar, -1 / 0.0168, 0.5)
    grad = {"label": info.ch_names, "unit": "m", "coordsys": "neuromag", "chanpos": centres}
    grad |= {"coilpos": np.vstack([centres + aside, centres - aside])}
    grad |= {"coilori": np.tile(places[:, 9:], (2, 1)), "tra": np.hstack([*map(np.diag, weights)])}
    grad["chantype"] = list(column(np.where(planar, "megplanar", "megmag").tolist())[:, 0])
    return raw.get_data(), sources, grad


def recording(data, grad):
    return numit.Recording(np.array(np.split(data, 20, axis=1)), 200, grad["label"], geometry=grad)


def cleaned(data, grad, first=0):
    """Three components are projected out of both the data and `tra`."""
    scale = data.std(axis=1, keepdims=True)
    components = np.linalg.svd(data / scale, full_matrices=False)[0][:, first : first + 3]
    projection = scale * (np.eye(len(data)) - components @ components.T) / scale.T
    return projection @ data, grad | {"tra": projection @ grad["tra"]}


@pytest.mark.parametrize("metres", [1, 0.01])
def test_cleaning_leaves_the_weights_in_their_unit(neuromag, metres):
    data, grad = cleaned(neuromag[0], neuromag[2])
    planar = np.array(grad["chantype"]) == "megplanar"
    given = grad | {"tra": grad["tra"] * np.where(planar, metres, 1)[:, None]}
    np.testing.assert_allclose(locate_sensors(recording(data, given)).mixing, grad["tra"])


def test_without_types_or_with_blurred_positions_the_sources_are_found(neuromag):
    data, sources, grad = neuromag
    blurred = grad | {"chanpos": np.tile(grad["chanpos"].mean(axis=0), (306, 1))}
    blurred |= {"chanposold": grad["chanpos"][::-1], "labelold": grad["label"][::-1]}
    del blurred["chantype"]
    np.testing.assert_allclose(locate_sensors(recording(data, blurred)).positions, grad["chanpos"])
    found = np.hstack(numit.to_regions(recording(data, blurred)).epochs)
    assert np.median(np.abs(np.diag(np.corrcoef(found, sources)[:90, 90:]))) > 0.6


def test_conditions_that_were_cleaned_apart_share_a_beamformer(neuromag):
    both = [recording(*cleaned(neuromag[0], neuromag[2], first)) for first in (0, 1)]
    found = beamform_recordings(both, [None, None], ATLAS, "recorded")
    assert [facts["beamformer"] for _, facts in found] == ["shared"] * 2
