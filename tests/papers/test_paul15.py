"""paul15's quick profile passes, and fails with each mistake that is planted in it."""

import pytest

pytestmark = pytest.mark.slow


def test_the_quick_profile_passes_and_catches_mistakes(paper):
    paul15 = paper("paul15")
    paul15.passes()
    assert paul15.verdicts("theorem1/") == {"consistent": 10}
    assert paul15.verdicts("Nopt-beats-LVG/power-law", "lemma1/exponential") == {"reproduced": 2}
    has_techtc = not paul15.verdicts("distinct-columns/techtc100")["no-data"]
    assert not has_techtc or paul15.verdicts("distinct-columns/techtc100") == {"reproduced": 1}

    wrong_dual_set = "{method: adaptive, base: dual-set, label: ADP-Nopt}"
    power_law = "synthetic.matrices=[{generator: power-law, m: 1000, n: 10000}]"
    methods = f"synthetic.methods=[ADP-AE, ADP-LVG, {wrong_dual_set}]"
    paul15.fails_with(methods, power_law, at="Nopt-beats-LVG/power-law")

    full_residual = "{method: ADP-AE, label: ADP-Nopt}"
    control = "{method: ADP-Nopt, residual: full, label: control}"
    one_matrix = "residuals.matrices=[{generator: exponential, m: 1000, n: 10000}]"
    paul15.fails_with(f"residuals.methods=[{full_residual}, {control}]", one_matrix, at="lemma1/exponential")

    spectrum_as_printed = "{generator: exponential, m: 1000, n: 10000, rate: 1}"
    paul15.fails_with(f"synthetic.matrices=[{spectrum_as_printed}]", "synthetic.grid.rounds=1", at="range-synthetic2")

    if has_techtc:
        forgetful = "{method: ADP-Nopt, avoid: this-round}"
        paul15.fails_with(f"documents.methods=[ADP-AE, ADP-LVG, {forgetful}]", at="distinct-columns/techtc100")
