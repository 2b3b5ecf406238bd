import pytest

import favadlib as fv
from favadlib.teaching.practice.valves import by_clock
from tests.teaching.practice.in_epanet import WEEK, opened, solved_week

pytest.importorskip("epanet.toolkit", reason="it needs the extra `epanet`")


@pytest.mark.parametrize(
    ("seed", "surprises", "cut_m"),
    [
        *((seed, (), 0) for seed in range(6)),
        *((seed, (), 8) for seed in range(6, 10)),
        (10, ("tank", "export"), 5),
        (11, ("watering", "low_leaks"), 0),
        (12, ("second_inlet",), 0),
    ],
)
def test_a_week_agrees_with_epanet(seed, surprises, cut_m, tmp_path):
    world = fv.practice_zone(seed, surprises).world
    outlet_m = world.supply_m - cut_m if cut_m else None
    ours = world.run(WEEK, outlet_m and by_clock(outlet_m))
    with opened(world, tmp_path, outlet_m) as project:
        inflow, pressures = solved_week(project, [f"n{node}" for node in range(len(world.network.parent))])
    print(f"{abs(ours.pressure_m - pressures).max():.4f} m, {abs(ours.inflow_m3_h / inflow - 1).max():.3%}")
    assert ours.pressure_m == pytest.approx(pressures, abs=0.05)
    assert ours.inflow_m3_h == pytest.approx(inflow, rel=0.005)
