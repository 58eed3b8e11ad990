"""NWB's series are told apart by their paths."""

from datetime import UTC, datetime

import pytest
from marked import series

import numit


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    from pynwb import NWBHDF5IO, NWBFile, ecephys

    file = NWBFile("made up", "1", datetime(2020, 1, 1, tzinfo=UTC))
    group = file.create_electrode_group("grid", "", "cortex", file.create_device("amplifier"))
    for _ in range(12):
        file.add_electrode(location="cortex", group=group)

    def make_series(rate):
        rows = file.create_electrode_table_region(list(range(12)), "")
        return ecephys.ElectricalSeries(name="traces", data=series().T, electrodes=rows, rate=rate)

    file.add_acquisition(make_series(400.0))
    file.create_processing_module("ecephys", "").add(lfp := ecephys.LFP())
    lfp.add_electrical_series(make_series(200.0))
    path = tmp_path_factory.mktemp("nwb") / "a.nwb"
    with NWBHDF5IO(path, "w") as writer:
        writer.write(file)
    return path


@pytest.mark.parametrize("variable", [None, "traces"])
def test_series_of_one_name_are_both_offered(path, variable):
    both = "'acquisition/traces', 'processing/ecephys/LFP/traces'"
    with pytest.raises(numit.InputError, match=both):
        numit.read_recording(path, variable=variable)


@pytest.mark.parametrize(("variable", "rate"), [("/acquisition/traces", 400), ("LFP/traces", 200)])
def test_a_path_or_its_end_chooses_one(path, variable, rate):
    assert numit.read_recording(path, variable=variable).sampling_rate == rate
