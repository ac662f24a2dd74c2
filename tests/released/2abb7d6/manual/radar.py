from hybrid.models import radar

plan = radar.solve(radar.generate(200, spread="uneven", significant=97))  # or a path
assert plan.gap == 0
assert radar.check(plan.radar_map, plan.settings).over_coverage == plan.over_coverage
radar.write_plan(plan, "map.svg")
