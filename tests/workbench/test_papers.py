"""`balance` and `fit`."""

import pytest
from pytest import approx

from blastcore.combustion.presets import PRESET_NAMES
from host_sim import paths
from tests.support.sites import DATA, engine

MONTH = paths.EXAMPLES / "swigon_pawlak.toml"


def test_swigon_and_pawlaks_month(blastctl):
    result = blastctl.json("balance", MONTH)
    published = {name: figure["value"] for name, figure in result["published"].items()}
    printed = {"fuel_kj": 41.38e9, "air_kj": 1.179e9, "feed_water_kj": 3.358e9, "steam_kj": 24.5e9}
    printed |= {
        "flue_kj": 11.67e9,
        "boiler_house_kj": 0.9976e9,
        "unaccounted_kj": 8.749e9,
        "efficiency": 0.592,
    }
    assert published == approx(printed, rel=0.001)
    assert result["corrected"]["efficiency"]["value"] == approx(0.511, abs=0.0005)
    # On the dry flow it is 10.35e9 kJ, of which 5.69e9 is latent.
    assert result["corrected"]["flue_kj"]["value"] == approx(10.35e9 - 5.69e9, rel=0.003)


def test_uncertainties(blastctl):
    result = blastctl.json("balance", MONTH)
    for figure in (*result["published"].values(), *result["corrected"].values()):
        assert figure["uncertainty"] == approx(figure["monte_carlo"], rel=0.04)
        assert sum(part["share_pct"] for part in figure["inputs"]) == approx(100, abs=0.6)
    fuel = result["published"]["fuel_kj"]
    by_hand = (1.78**2 + 1.0**2 + 1.18**2 + 1.9**2) ** 0.5  # mass and heat of dust and biomass
    assert fuel["uncertainty"] == approx(by_hand * 1e9, rel=0.001)
    assert fuel["inputs"][0] == {
        "input": "biomass: lhv_kj_kg",
        "share_pct": approx(100 * 1.9**2 / by_hand**2, abs=0.1),
    }


@pytest.mark.parametrize(("old", "new"), [("[24.5e9, 0.1e9]", "24500"), ("13.6e6", "13.6e9")])
def test_an_impossible_balance_says_so(blastctl, write, old, new):
    assert "check the inputs" in blastctl(
        "balance", write("m.toml", MONTH.read_text().replace(old, new))
    )


def test_a_balance_saved_by_notepad(blastctl, write):
    saved = write("m.toml", MONTH.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert blastctl.json("balance", saved) == blastctl.json("balance", MONTH)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("heat_kj", "heat_kJ", "did you mean heat_kj"),
        ("[17800, 1000]", "17.8", "1000 to 150000"),
        ("[13, 2]", "[130, 2]", "0 to 100"),
        ("[210, 5]", "[210, -5]", "[flue]"),
    ],
)
def test_a_slip_in_a_balance(blastctl, write, old, new, message):
    assert message in blastctl.refuses(
        "balance", write("m.toml", MONTH.read_text().replace(old, new))
    )


@pytest.mark.parametrize("preset", PRESET_NAMES)
def test_the_printed_formula_gives_the_boards_loss(blastctl, write, preset):
    result = blastctl.json(
        "fit", "--site", write("s.toml", f'[fuel]\npreset = "{preset}"\n[losses]\nair_c = 5')
    )
    assert result["errors"]["fitted"]["worst"] <= 0.2 < result["errors"]["gordin"]["worst"]
    for o2, flue in ((3, 100), (17, 300), (11.3, 187)):
        by_formula = eval(result["formula"], {"dT": flue - 5, "x": o2 / (21 - o2)})
        assert by_formula == approx(engine(preset=preset)(o2, 0, flue, 5)["flue_loss_pct"], abs=0.1)


def test_a_regression_finds_a_known_law_and_its_outlier(blastctl, write):
    tests = [(w, t, 1 + 0.03 * w + 0.06 * t) for w in (15, 25, 35, 45) for t in (120, 150, 190)]

    def linear():
        lines = "".join(f"{w};{t};{loss:.2f}\n".replace(".", ",") for w, t, loss in tests)
        table = write("t.csv", "Wassergehalt %;Abgastemperatur °C;Abgasverlust %\n" + lines)
        return blastctl.json("fit", table)["flue_loss_pct"]["fits"][0]

    assert linear()["coefficients"] == approx({"1": 1, "W": 0.03, "t": 0.06})
    tests.append((30, 160, 11.5 + 2))  # left out, it is missed by all of its 2 points
    assert linear()["worst_error"] == approx(2)


def test_the_published_regressions_stand_beside_it(blastctl):
    fits = blastctl.json("fit", DATA / "obradovic_boilers.csv")["flue_loss_pct"]["fits"]
    assert next(f for f in fits if f["name"] == "Obradovic eq. 6")["worst_error"] == approx(
        1.71, abs=0.01
    )


def test_too_few_tests(blastctl, write):
    assert "five or more" in blastctl.refuses(
        "fit", write("t.csv", "moisture_pct,flue_c,efficiency_pct\n20,150,90\n30,160,89\n")
    )
