"""Atlases' own words for tissues, networks and the columns of their tables."""

import pytest
from helpers import save_npz, signals

import numit
from numit.anatomy.atlas import describe_unused_columns, read_regions
from numit.anatomy.names import parse_schaefer_networks

OTHER_TISSUES = (
    "Unknown,Background,???,ctx-lh-unknown,lh.unknown,3rd-Ventricle,Left-Inf-Lat-Vent,"
    "Left Lateral Ventrical,LeftLateralVentricle,Left.Cerebral.White.Matter,wm-lh-insula,"
    "Left-UnsegmentedWhiteMatter,ctx-rh-corpuscallosum,CC_Mid_Anterior,Left-choroid-plexus"
).split(",")
GREY_MATTER = (
    "Left-VentralDC,Brain-Stem,Subcallosal Cortex,ctx_lh_S_pericallosal,ACC_pre_L,CC_12,WM_dlPFC,"
    "Paraventricular nucleus,Periaqueductal grey,Left-Thalamus"
).split(",")


@pytest.mark.parametrize(
    ("names", "kept"),
    [
        (OTHER_TISSUES + GREY_MATTER, GREY_MATTER),
        ([f"{number}" for number in range(1, 61)], [f"{number}" for number in range(1, 61)]),
    ],
)
def test_only_grey_matter_is_kept_of_a_recordings_columns(tmp_path, names, kept):
    path = save_npz(tmp_path / "a.npz", signals(epochs=1, channels=len(names)), 0.5, names)
    assert numit.read_recording(path).channels == kept


@pytest.mark.parametrize(
    ("name", "network"),
    [
        ("17networks_LH_SalVenAttnA_Ins_1", "SalVenAttnA"),
        ("RH_SalVenAttnB_PFCl_1", "SalVenAttnB"),
        ("17networks_RH_VisualC_ExStr_1", "VisualC"),
        ("17Networks_LH_VisCent_ExStr_1", "VisCent"),
        ("7networks_lh_default_pfc_1", "default"),
        ("LH-SomMot-1", "SomMot"),
        ("L_CinguloOperc_3", "CinguloOperc"),
        ("networks.DefaultMode.MPFC (1,55,-3)", "DefaultMode"),
        ("lh_visual_cortex", None),
        ("Precentral_L", None),
    ],
)
def test_networks_are_read_in_each_atlass_spelling(name, network):
    assert parse_schaefer_networks([name]).get(name) == network


@pytest.mark.parametrize(
    "header", ["ROI Label,ROI Name,R,A,S", "id,region_name,MNI.X,MNI.Y,MNI.Z", "r,name,x,y,z"]
)
def test_a_table_of_centres_is_read_under_its_own_headings(tmp_path, header):
    (path := tmp_path / "centres.csv").write_text(f"{header}\n1,a,-30,2,3\n2,b,30,5,-6\n")
    assert read_regions(path).positions == {"a": [-30, 2, 3], "b": [30, 5, -6]}


def test_unknown_headings_are_named(tmp_path):
    (path := tmp_path / "regions.csv").write_text("area,i,j,k\na,-30,2,3\nb,30,5,-6\n")
    with pytest.raises(numit.InputError, match=r"`region`.*`x`, `y` and `z`"):
        read_regions(path)
    path.write_text("region,yeo,x,y,z\na,visual,-30,2,3\nb,visual,30,5,-6\n")
    (note,) = describe_unused_columns(str(path), read_regions(path))
    assert "'yeo'" in note
