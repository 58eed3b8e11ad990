"""Writing made-up recordings as cleaning pipelines and toolboxes leave them."""

import json
import struct

import mne
import numpy as np
import pandas as pd
from helpers import cell_array, names, signals
from scipy.io import savemat


def series(seed=0, channels=12, samples=4000, memory=0.7):
    return signals(seed, 1, channels, samples, memory)[0]


def raw(data, labels=None, types="eeg"):
    info = mne.create_info(labels or names(len(data)), 200, types)
    return mne.io.RawArray(data * 1e-6, info, verbose="error")


def table(path, columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(columns).to_csv(path, sep="\t", index=False, na_rep="n/a")
    return path


def bids_table(folder, stem, data):
    path = table(folder / f"{stem}_timeseries.tsv", dict(zip(names(len(data)), data, strict=True)))
    path.with_suffix(".json").write_text(json.dumps({"RepetitionTime": 2}))
    return path


def structs(rows):
    array = np.empty((1, len(rows)), [(key, object) for key in rows[0]])
    array[0] = [tuple(row.values()) for row in rows]
    return array


def eeglab(path, data, types, events, **more):
    places = [{"labels": n, "type": t} for n, t in zip(names(len(data)), types, strict=True)]
    fields = {"nbchan": len(data), "pnts": data.shape[1], "srate": 200.0, "trials": 1, "xmin": 0.0}
    fields |= {"data": data.astype("f4"), "chanlocs": structs(places), "event": structs(events)}
    savemat(path, fields | more, appendmat=False)
    return path


def spm(path, data, **fields):
    data.T.astype("<f4").tofile(path.with_suffix(".dat"))
    channels = structs([{"label": name, "type": "EEG", "bad": 0} for name in names(len(data))])
    header = {"data": {"dim": data.shape}, "Nsamples": data.shape[1], "Fsample": 200.0}
    savemat(path, {"D": header | {"channels": channels} | fields})
    return path


def column(texts):
    return cell_array(texts).T


def starts(recording, data, row=0):
    """Where each epoch begins in `data`, whatever its unit. It has to lie there whole."""
    found = []
    for epoch in recording.epochs:
        windows = np.lib.stride_tricks.sliding_window_view(data[row], epoch.shape[1])
        fit = windows @ epoch[0] / np.linalg.norm(windows, axis=1) / np.linalg.norm(epoch[0])
        assert fit.max() > 0.9999
        found.append(int(fit.argmax()))
    return found


def gdf(path, data, events):
    """Version 1.25, in one record of doubles at 200 Hz. An event is a code, sample and length."""
    count, samples = data.shape

    def each(value, kind):
        return np.full(count, value, kind).tobytes()

    fixed = b"GDF 1.25" + b"X X".ljust(160) + b"2020010100000000"
    fixed += struct.pack("<q44xqIII", 256 * (count + 1), 1, samples // 200, 1, count)
    channels = b"".join(f"R{at}".encode().ljust(16) for at in range(count))
    channels += b" " * 80 * count + b"V".ljust(8) * count
    channels += each(-1, "<f8") + each(1, "<f8") + each(-1, "<i8") + each(1, "<i8")
    channels += b" " * 80 * count + each(samples, "<u4") + each(17, "<u4") + bytes(32 * count)
    codes, places, lengths = np.transpose(events)
    marks = struct.pack("<BHxI", 3, 200, len(events)) + (places + 1).astype("<u4").tobytes()
    marks += (
        codes.astype("<u2").tobytes() + bytes(2 * len(events)) + lengths.astype("<u4").tobytes()
    )
    path.write_bytes(fixed + channels + data.astype("<f8").tobytes() + marks)
    return path
