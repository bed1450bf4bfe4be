from math import sqrt

import pytest
from fluids.fittings import Cv_to_K, Kv_to_K

from foamsim.files.data_sheet import Expansion, ValveArea
from foamsim.files.errors import InputError
from foamsim.profile.parameters import PARAMETERS


@pytest.mark.parametrize(
    ("text", "to_k", "size"),
    [
        ("Cv 45", Cv_to_K, 45),
        ("cv=4,5", Cv_to_K, 4.5),
        ("45 Cv", Cv_to_K, 45),
        ("Kv 39", Kv_to_K, 39),
        ("Kvs39", Kv_to_K, 39),
    ],
)
def test_a_flow_coefficient_is_an_area(text, to_k, size):
    bore_mm2 = 3.14159265 * 25**2
    assert ValveArea(1, 4000, "mm2").parse(text) == pytest.approx(
        bore_mm2 / sqrt(to_k(size, 0.05)), rel=0.002
    )


@pytest.mark.parametrize(
    ("text", "cfm_a_gpm"),
    [
        ("2:1", 0.5),
        ("1:1 gpm:cfm", 1),
        ("1 gpm : 2 SCFM", 2),
        ("2 gpm/cfm", 0.5),
        ("2:1 cfm:gpm", 2),
        ("0,5 cfm per gpm", 0.5),
    ],
)
def test_a_water_to_air_ratio_is_an_expansion(text, cfm_a_gpm):
    assert Expansion(4, 20).parse(text) == pytest.approx(1 + cfm_a_gpm * 28.3168 / 3.78541, rel=1e-4)


@pytest.mark.parametrize(("text", "expansion"), [("8:1", 8), ("3:1", 3), (8, 8), ("2.5:1 gpm:cfm", 4)])
def test_a_ratio_that_is_no_cafs_foam_in_gpm_and_cfm_is_the_expansion_itself(text, expansion):
    assert Expansion(2, 10).parse(text) == expansion


@pytest.mark.parametrize(
    ("allowed", "text", "cause"),
    [
        (Expansion(1, 50), "2:1", "ambiguous; write 2 or '2:1 gpm:cfm'"),
        (Expansion(4, 20), "5:1 gpm:cfm", "2.49:1 to 1:2.53 gpm:cfm"),
        (Expansion(4, 20), "0:1", "both the water and the air"),
        (Expansion(4, 20), "1 gpm:2 gpm", "both the water and the air"),
        (ValveArea(10, 4000, "mm2"), "Cv 500", "Cv 0.5889 to 235.5"),
        (ValveArea(10, 4000, "mm2"), "45", "Cv 45"),
        (PARAMETERS["pump_flow"], "3500 gpm", "7.926 to 3011 gpm"),
        (PARAMETERS["compressor_hot"], "300 F", "140 to 257 F"),
    ],
)
def test_a_refusal_answers_in_the_terms_that_were_typed(allowed, text, cause):
    with pytest.raises(InputError, match=cause):
        allowed.parse(text)


@pytest.mark.parametrize(
    ("text", "value"), [("4-20mA", 0), ("4..20 ma", 0), ("0,5–4,5 V", 1), ("1 to 5 V", 2)]
)
def test_a_signal_as_data_sheets_print_it(text, value):
    assert PARAMETERS["pressure_signal"].parse(text) == value
