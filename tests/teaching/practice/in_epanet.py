"""A week of a practice zone in EPANET 2.3, which needs the extra `epanet`."""

from contextlib import contextmanager

import numpy as np

from favadlib.teaching.practice.world import quarter_hours

WEEK = quarter_hours(0, 7)
FULL_USE_M = 400  # EPANET's use stops rising at this pressure, which no node reaches
M3_H_PER_MM2 = 0.6 * np.sqrt(2 * 9.81456) * 3600 / 1e6  # at a pressure of 1 m, with EPANET's own g


def _pattern(name, values):
    return [f"{name} {' '.join(f'{value:.9g}' for value in row)}" for row in np.reshape(values, (-1, 12))]


def input_file(world, outlet_m=None):
    """EPANET shares a pipe's leak between its two ends. So each leak is on a level spur, which has no head loss."""
    net, given = world.network, world.conditions(WEEK)
    nodes, top = range(1, len(net.parent)), net.level_m[0]
    junctions = [f"n{i} {net.level_m[i]} {(FULL_USE_M / 40) ** given.n3} use{i}" for i in nodes]
    junctions += [f"end{i} {net.level_m[i]}" for i in nodes] + [f"n0 {top}", f"above {top}"]
    pipes = [f"p{i} n{net.parent[i]} n{i} {net.length_m[i]} {net.diameter_mm[i]} {net.roughness}" for i in nodes]
    pipes += [f"spur{i} n{i} end{i} 100 500 140" for i in nodes] + ["feed supply above 1 1000 140"]
    if node := given.second_inlet_node:
        length_m = given.second_inlet_resistance * (3600 * 100) ** 1.852 * 0.1**4.871 / 10.667
        pipes.append(f"second supply n{node} {length_m} 100 100 0 CV")
    areas_mm2 = given.fixed_leaks_m3_h[0] / M3_H_PER_MM2 / 40**0.5
    widening_mm2_m = given.variable_leaks_m3_h / M3_H_PER_MM2 / 40**1.5
    patterns = [line for i in nodes for line in _pattern(f"use{i}", given.use_m3_h[:, i])]
    options = ["Units CMH", "Demand Model PDA", f"Required Pressure {FULL_USE_M}"]
    sections = {
        "JUNCTIONS": junctions,
        "RESERVOIRS": ["supply 1 head"],
        "PIPES": pipes,
        "VALVES": [f"valve above n0 1000 {f'PRV {outlet_m}' if outlet_m else 'TCV 0'}"],
        "LEAKAGE": [f"spur{i} {areas_mm2[i]} {widening_mm2_m[i]}" for i in nodes],
        "PATTERNS": [*patterns, *_pattern("head", top + given.supply_m)],
        "TIMES": ["Duration 167:45", "Hydraulic Timestep 0:15", "Pattern Timestep 0:15", "Report Timestep 0:15"],
        "OPTIONS": [*options, f"Pressure Exponent {given.n3}"] if given.n3 else options[:1],
    }
    return "\n".join(f"[{name}]\n" + "\n".join(lines) for name, lines in sections.items()) + "\n[END]\n"


@contextmanager
def opened(world, folder, outlet_m=None):
    from epanet import toolkit

    (folder / "zone.inp").write_text(input_file(world, outlet_m))
    project = toolkit.createproject()
    toolkit.open(project, str(folder / "zone.inp"), str(folder / "zone.rpt"), "")
    try:
        yield project
    finally:
        toolkit.close(project)
        toolkit.deleteproject(project)


def solved_week(project, node_names=()):
    """The inflow at each time, and the pressures at these nodes."""
    from epanet import toolkit

    nodes, valve = [toolkit.getnodeindex(project, name) for name in node_names], toolkit.getlinkindex(project, "valve")
    inflow, pressures = [], []
    toolkit.openH(project)
    toolkit.initH(project, 0)
    while not inflow or toolkit.nextH(project):
        toolkit.runH(project)
        inflow.append(toolkit.getlinkvalue(project, valve, toolkit.FLOW))
        pressures.append([toolkit.getnodevalue(project, node, toolkit.PRESSURE) for node in nodes])
    toolkit.closeH(project)
    return np.array(inflow), np.array(pressures)
