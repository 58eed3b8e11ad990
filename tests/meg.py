"""Simulated MEG, through forward models that numit does not use."""

import mne
import numpy as np
from helpers import cell_array
from scipy.signal import lfilter

from numit.anatomy.atlas import read_atlas

ATLAS = read_atlas("aal90")
FIDUCIALS = mne.__path__[0] + "/data/fsaverage/fsaverage-trans.fif"


def canonical_ctf():
    info = mne.channels.read_meg_canonical_info("ctf275")
    position = np.eye(4)
    position[:3, 3] = [0.002, 0.015, 0.045] - sphere_centre(info)
    info["dev_head_t"] = mne.transforms.Transform("meg", "head", position)
    return at_200_hz(info)


def sphere_centre(info):
    points = np.array([channel["loc"][:3] for channel in info["chs"]])
    return np.linalg.lstsq(np.c_[2 * points, np.ones(len(points))], (points**2).sum(axis=1))[0][:3]


def at_200_hz(info):
    raw = mne.io.RawArray(np.zeros((info["nchan"], 2000)), info, verbose="error")
    return (
        raw.pick(mne.pick_types(info, meg=True, ref_meg=True, exclude=()))
        .resample(200, verbose="error")
        .info
    )


def make_forward(info, positions=ATLAS.positions, trans=FIDUCIALS, conductor=None):
    normals = np.tile([0.0, 0, 1], (len(positions), 1))
    with mne.use_log_level("error"):
        sources = mne.setup_volume_source_space(pos={"rr": positions, "nn": normals})
        conductor = conductor or mne.make_sphere_model((0, 0.012, 0.045), None)
        return mne.make_forward_solution(info, trans, sources, conductor, eeg=False)


def simulated(info, forward, pole=0.8, seed=0, samples=8000):
    """Raw MEG with 10% sensor noise, and its 90 independent AR(1) sources."""
    rng = np.random.default_rng(seed)
    field = forward["sol"]["data"].reshape(forward["nchan"], -1, 3).swapaxes(0, 1).astype(float)
    left, strengths, _ = np.linalg.svd(field, full_matrices=False)
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, len(field))
    gain = (left[..., :2] @ (strengths[:, :2] * np.c_[np.cos(angles), np.sin(angles)])[..., None])[
        ..., 0
    ].T
    sources = lfilter([1], [1, -pole], rng.standard_normal((len(field), samples)))
    signal = 1e-9 * gain @ sources
    kinds = np.array(info.get_channel_types(forward["sol"]["row_names"]))
    for kind in set(kinds):
        sensors = signal[kinds == kind]
        signal[kinds == kind] += 0.1 * sensors.std() * rng.standard_normal(sensors.shape)
    data = np.zeros((info["nchan"], samples))
    data[[info.ch_names.index(name) for name in forward["sol"]["row_names"]]] = signal
    return mne.io.RawArray(data, info, verbose="error"), sources


def as_fieldtrip(raw):
    """CTF's axial gradiometers in its own axes and in cm, and in another order than the data."""
    places = np.array([channel["loc"] for channel in raw.info["chs"]])[::-1]
    to_head = raw.info["dev_head_t"]
    inner = mne.transforms.apply_trans(to_head, places[:, :3])
    normals = mne.transforms.apply_trans(to_head, places[:, 9:], move=False)
    to_ctf, count = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]]), len(places)
    grad = {
        "label": cell_array(raw.ch_names[::-1]).T,
        "coilpos": 100 * np.vstack([inner, inner + 0.05 * normals]) @ to_ctf.T,
        "coilori": np.vstack([normals, -normals]) @ to_ctf.T,
        "tra": np.hstack([np.eye(count)] * 2),
        "unit": "cm",
        "coordsys": "ctf",
    }
    trial = cell_array([raw.get_data().astype(np.float32)])
    return {"trial": trial, "label": cell_array(raw.ch_names).T, "fsample": 200.0, "grad": grad}
