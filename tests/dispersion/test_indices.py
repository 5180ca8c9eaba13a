import pytest

from virialflow.dispersion.api import fit_dispersion
from virialflow.dispersion.sources import read_indices
from virialflow.errors import InputError, VirialflowWarning

quietly = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")


def read(tmp_path, text, **options):
    path = tmp_path / "lab.csv"
    path.write_text(text, encoding="utf-8")
    return read_indices(str(path), **options)


@quietly
@pytest.mark.parametrize(
    "text",
    [
        "wavelength_nm,n,u(n)\n400,1.00029,1e-6\n500,1.00028,1e-6\n",
        "Run 3\nλ (µm);Refractive index\n0,5;1,000280(1)\n0,4;1,000290(1)\n",
        "lambda/Å\t10^6 (n-1)\terror\n4000\t290\t1\n5000\t280\t1\n",
        "wl [nm],(n-1) x 10^6,10^6 u(n)\n400,290,1\n500,280,1\n",
        "0.4 1.00029 0.000001\n0.5 1.00028 0.000001\n",
        "400 1.00029 0.000001\n500 1.00028 0.000001\n",
    ],
)
def test_tables_in_any_dress_give_the_same_indices(tmp_path, text):
    data = read(tmp_path, text)
    assert data.wavelength_nm == pytest.approx([400, 500])
    assert data.index - 1 == pytest.approx([290e-6, 280e-6])
    assert data.uncertainty == pytest.approx([1e-6, 1e-6])


def test_a_download_from_the_database_is_read_and_the_assumptions_are_said(tmp_path):
    with pytest.warns(VirialflowWarning) as said:
        data = read(tmp_path, "wl,n\n0.4,1.47\n0.5,1.46\n\nwl,k\n0.4,1e-8\n0.5,1e-8\n")
    assert (data.wavelength_nm.tolist(), data.index.tolist()) == ([400, 500], [1.47, 1.46])
    assert "extinction" in str(said[0].message)
    assert "taken to be in um" in str(said[1].message)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("wl (nm),n\n400,290\n500,280\n", {}, "line 2: 290 is not a refractive index"),
        ("wl (nm),n\n0.4,1.5\n0.5,1.4\n", {}, "check their unit"),
        ("wl (eV),n\n2,1.5\n3,1.4\n", {}, "unit of wavelength"),
        ("wl (nm),n\n400,1.5\n500,1.4\n", {"unit": "um"}, "in nm, not in um"),
        ("wl (nm),n\n400,1.5\n500,1.4\n", {"range_nm": (600, 700)}, "no point between"),
        ("wl (nm),n,u\n400,1.5,0.1\n500,1.4,\n", {}, "no uncertainty on line 3"),
        ("wl (nm),n,u\n400,1.5,0.1\n500,1.4,0\n", {}, "line 3: .* must be positive"),
        ("T (K),B\n400,1.5\n500,1.4\n", {}, "no column is headed wavelength"),
    ],
)
def test_bad_tables_are_refused_with_the_cause(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **options)


@pytest.mark.parametrize(
    "source",
    [
        "main/Ar/Sinnock-liquid-90K",
        "Ar/Sinnock-liquid-90K",
        "https://refractiveindex.info/?shelf=main&book=Ar&page=Sinnock-liquid-90K",
    ],
)
def test_a_tabulated_entry_has_its_published_decimals(source):
    data = read_indices(source)
    assert (data.wavelength_nm[0], data.index[0], data.index.size) == (361.2, 1.2326, 9)
    assert "Phys. Rev. 181" in data.reference


def test_a_mistyped_entry_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'Malitson'"):
        read_indices("main/SiO2/Malitsen")


@quietly
@pytest.mark.parametrize(
    ("entry", "wavelength_nm", "handbook", "tolerance"),
    [  # one entry for each of the nine formulas
        ("main/SiO2/Malitson", 587.56, 1.45846, 1e-5),
        ("specs/SCHOTT-optical/N-BK7", 587.56, 1.51680, 1e-5),
        ("specs/OHARA-optical/S-BSL7", 587.56, 1.51633, 1e-6),  # with a negative C
        ("specs/HOYA-optical/BSC7", 587.56, 1.51680, 1e-5),
        ("main/TiO2/Devore-o", 589.3, 2.613, 3e-3),
        ("organic/ethane/Loria", 589.3, 1.000753, 5e-6),
        ("main/Ar/Peck-0C", 546.2, 1.0002823, 2e-7),
        ("main/Si/Edwards", 10000, 3.42, 3e-3),
        ("main/AgBr/Schröter", 589.3, 2.257, 5e-3),
        ("organic/urea/Rosker-e", 589.3, 1.602, 5e-3),
    ],
)
def test_formulas_give_the_known_indices(entry, wavelength_nm, handbook, tolerance):
    assert fit_dispersion(entry, wavelength_nm).index[0] == pytest.approx(handbook, abs=tolerance)


def test_a_formula_names_its_resonances_and_is_sampled_within_the_range():
    data = read_indices("Xe/Bideau-Mehu", range_nm=(200, 5000))
    assert data.span_nm == pytest.approx((200, 623.4))
    assert max(data.resonances_nm) == pytest.approx(146.96, abs=0.01)  # xenon's resonance line


@quietly
def test_the_databases_export_is_in_micrometres_in_the_far_infrared_too(tmp_path):
    text = "wl,n\n30,3.4180\n100,3.4176\n500,3.4175\n"
    assert read(tmp_path, text).span_nm == (30e3, 500e3)
    assert read(tmp_path, text, unit="nm").span_nm == (30, 500)


def test_indices_of_several_states_are_not_merged_in_silence(tmp_path):
    with pytest.warns(VirialflowWarning, match="'T \\(K\\)' varies"):
        read(tmp_path, "wl (nm),n,T (K)\n400,1.5,80\n500,1.4,90\n")


RECORD = """REFERENCES: "<a href='x'>A maker</a>"
DATA:
  - type: formula 2
    wavelength_range: 0.3 2.5
    coefficients: 0 1.03961212 0.00600069867 0.231792344 0.0200179144 1.01046945 103.560653
  - type: tabulated k
    data: |
        0.3 2.9E-06
        2.5 8.1E-06
SPECS:
    n_is_absolute: false
"""


def test_a_downloaded_record_is_read_by_the_databases_rules(tmp_path):
    path = tmp_path / "glass.yml"
    path.write_text(RECORD)
    glass = fit_dispersion(path, 587.56)
    assert (glass.index[0], glass.fit.data.reference) == (pytest.approx(1.5168, abs=1e-6), "A maker")
    assert "relative to air" in glass.about
    path.write_text(
        "DATA:\n  - type: tabulated nk\n    data: |\n      30 3.418 0.002\n      50 3.417 0.001\n"
    )
    with pytest.warns(VirialflowWarning, match="absorbs"):
        data = read_indices(path)
    assert (data.span_nm, data.index.tolist(), data.uncertainty) == ((30e3, 50e3), [3.418, 3.417], None)
    path.write_text(RECORD.replace("formula 2", "formula 12"))
    with pytest.raises(InputError, match="is not a record"):
        read_indices(path)


def test_a_warning_has_a_kind_and_names_its_file(tmp_path):
    path = tmp_path / "glass.csv"
    path.write_text("wavelength,n\n400,1.470\n500,\n600,1.458\n")
    with pytest.warns(VirialflowWarning) as caught:
        read_indices(path)
    assert [one.message.kind for one in caught] == ["left out", "assumed"]
    assert {str(one.message.fields["file"]) for one in caught} == {str(path)}
