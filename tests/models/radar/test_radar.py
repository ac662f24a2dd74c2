import json
import random
from xml.etree import ElementTree

import pytest
from hybrid.models import radar
from hybrid.models.radar import RadarMap, Station

import hybrid


@pytest.mark.parametrize("row", [4, 5])
def test_a_sector_has_d_cells_at_distance_d(row):
    radar_map = RadarMap(11, 11, (Station("a", 5, row),))
    for sector in range(6):
        for reach in range(5):
            settings = {"a": tuple(reach * (at == sector) for at in range(6))}
            assert sum(radar.check(radar_map, settings).actual.values()) == reach * (reach + 1) // 2
    assert radar.check(radar_map, {"a": (1, 0, 0, 0, 0, 0)}).actual[6, row] == 1


def test_the_encoding_and_the_geometry_agree_on_any_settings():
    chance = random.Random(0)
    for seed in range(20):
        radar_map = radar.generate(60, spread="uneven", significant=90, seed=seed)
        settings = {station.name: tuple(chance.choices(range(5), k=6)) for station in radar_map.stations}
        encoding, coverage = radar.encode(radar_map), radar.check(radar_map, settings)
        values = [distance <= settings[name][sector] for (name, sector, distance), _ in encoding.on.items()]
        violated, cost = encoding.model.system().evaluate(values)
        assert (sum(encoding.model.row_name(row).startswith("MC") for row in violated), cost) == (
            len(coverage.under_covered),
            coverage.over_coverage,
        )


@pytest.mark.parametrize(("cells", "stations"), [(100, 22), (200, 44), (900, 200), (2100, 467)])
@pytest.mark.parametrize("spread", ["even", "uneven"])
def test_the_generator_makes_the_classes_of_table_1(cells, stations, spread):
    radar_map = radar.generate(cells, spread=spread, significant=98, seed=1)
    places = {(station.column, station.row) for station in radar_map.stations}
    assert (len(radar_map.cells), len(places), len(radar_map.insignificant)) == (cells, stations, cells // 50)
    assert radar_map == radar.generate(cells, spread=spread, significant=98, seed=1)


def test_cells_that_too_few_can_reach_get_all_that_can():
    plan = radar.solve(RadarMap(7, 1, (Station("a", 0, 0), Station("b", 1, 0)), frozenset({(2, 0)})))
    assert list(plan.coverage.actual.values()) == [1, 1, 2, 2, 2, 1, 0]
    assert (plan.status, plan.over_coverage) == ("optimal", 2)


@pytest.mark.parametrize("strategy", ["auto", hybrid.Wsat(p_zero=0.5)])
def test_both_strategies_meet_the_lp_bound(strategy):
    radar_map = radar.generate(100, significant=98)
    plan = radar.solve(radar_map, strategy=strategy)
    assert (plan.status, plan.over_coverage) == ("optimal", radar.encode(radar_map).model.lp_bound())


@pytest.mark.parametrize("seed", range(6))
def test_wsat_does_not_cycle_on_an_uneven_map(seed):
    strategy = hybrid.Wsat(p_zero=0.5, max_flips=50_000, max_tries=1)
    assert radar.solve(radar.generate(200, spread="uneven"), strategy=strategy, seed=seed, workers=1).over_coverage == 0


def test_with_no_time_the_settings_still_cover():
    plan = radar.solve(time_limit=0)
    assert (plan.status, plan.coverage.under_covered) == ("feasible", [])


def test_the_command_saves_reads_and_draws(run, tmp_path):
    assert "Over-coverage 0, lower bound 0, gap 0" in run("radar", "--save-map", tmp_path / "map.json")[1]
    assert radar.read_map(tmp_path / "map.json") == radar.generate()
    plan = json.loads(run("radar", tmp_path / "map.json", "--json", "--output", tmp_path / "map.svg")[1])
    assert (plan["version"], plan["over_coverage"], len(plan["settings"])) == (1, 0, 22)
    assert len(ElementTree.parse(tmp_path / "map.svg").findall(".//{*}use")) == 100 + 7


def test_names_stay_text_in_the_picture(tmp_path):
    radar.write_plan(radar.solve(RadarMap(2, 1, (Station("<a> & b", 0, 0),))), tmp_path / "map.svg")
    titles = [title.text for title in ElementTree.parse(tmp_path / "map.svg").findall(".//{*}title")]
    assert "<a> & b: 1 0 0 0 0 0" in titles


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 1"),
        ({"width": None}, "the width"),
        ({"height": 10**9}, "the height"),
        ({"range": 3}, "unknown key 'range'"),
        ({"stations": [{"column": 3, "row": 0}]}, "the column of station 1"),
        ({"insignificant": [[1]]}, "[column, row] pairs"),
    ],
)
def test_a_bad_map_is_refused(refused, saved, change, message):
    path = saved("map.json", json.dumps({"width": 3, "height": 3, "stations": []} | change))
    assert message in refused("radar", path)


def test_cells_out_of_reach_are_unwatched_even_in_a_map_with_hard_spaces(run, saved):
    text = '{"width": 6, "height": 1, "reach": 2, "stations": [{"column": 0, "row": 0}]}'
    path = saved("map.json", text.replace(" ", "\N{NO-BREAK SPACE}"))
    assert set(radar.solve(path).coverage.unwatched) == {(0, 0), (3, 0), (4, 0), (5, 0)}
    assert "unwatched: 4." in run("radar", path)[1]
