"""`foamctl validate`, and the page that holds its table."""

from pytest import approx

from support.checkout import ROOT

PAGE = ROOT / "docs" / "validation.md"


def test_the_page_holds_the_table_as_it_is_now(foamctl):
    table = foamctl("validate", "--markdown").out
    assert table in PAGE.read_text(encoding="utf-8"), "paste in the output of `foamctl validate --markdown`"


def test_the_correlation_fits_only_model_9(foamctl):
    rows = foamctl("validate", "--json").json["comparisons"]
    errors = [row["error_pct"] for row in rows if "sigma_k" in row["quantity"]]
    assert errors.pop(8) == approx(-5.7, abs=0.05)
    assert len(errors) == 9
    assert all(20 <= abs(error) <= 90 for error in errors)


def test_misses_are_printed_with_the_rest(foamctl):
    finished = foamctl("validate")
    rows = [line.split() for line in finished.out.splitlines()]
    assert finished.code == 0
    assert any(row[-6:-1] == ["660", "723.6", "+9.6", "%", "agrees"] for row in rows)
    assert any(row[-6:-1] == ["50", "44.36", "-11.3", "%", "MISS"] for row in rows)


def test_the_constant_is_shown_beside_the_correlation(foamctl):
    """The published sigma_k of the ten models, and the flow that goes with its inverse root."""
    measured = [1.70, 1.44, 0.78, 1.26, 0.99, 0.80, 1.21, 1.70, 1.26, 1.60]
    result = foamctl("validate", "--json").json
    rows = [row for row in result["comparisons"] if "constant" in row["quantity"]]
    assert [(row["measured"], row["computed"]) for row in rows] == [(each, 1.2) for each in measured]
    assert result["choked_flow"] == {
        "constant_mean_error_pct": approx(sum(10 * abs((each / 1.2) ** 0.5 - 1) for each in measured)),
        "correlation_mean_error_pct": approx(23, abs=0.5),
        "constant_nearer": 9,
    }
    assert "chosen on those same ten" in " ".join(foamctl("validate").out.split())
