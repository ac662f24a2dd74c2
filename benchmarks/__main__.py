"""python -m benchmarks [SUITE ...]: with no suite, all of them."""

import argparse

from hybrid.solving.options import available_cores

from . import (
    ablation,
    everyday,
    feasibility,
    instances,
    interfaces,
    meetings,
    optimisation,
    parties,
    planning,
    replanning,
    spellings,
    stages,
)
from .harness import Settings

# name: (suite, default seeds, default limit in seconds, whether it needs the reference data)
SUITES = {
    "startup": (parties.startup, 9, 30, True),
    "table2": (feasibility.table2, 20, 30, False),
    "ladder": (feasibility.ladder, 20, 10, False),
    "peers": (feasibility.peers, 3, 10, False),
    "selection": (feasibility.selection, 5, 5, False),
    "families": (feasibility.families, 3, 5, False),
    "open": (feasibility.open_rungs, 1, 180, False),
    "fleets": (parties.fleets, 3, 30, False),
    "events": (parties.events, 3, 10, False),
    "planning": (planning.planning, 3, 10, True),
    "published": (planning.published, 3, 10, True),
    "everyday": (everyday.everyday, 3, 10, True),
    "ablation": (ablation.ablation, 3, 5, True),
    "meetings": (meetings.meetings, 3, 10, False),
    "searches": (planning.searches, 1, 10, True),
    "principals": (planning.principals, 3, 10, True),
    "stages": (stages.stages, 3, 10, True),
    "proofs": (planning.proofs, 3, 10, True),
    "spellings": (spellings.spellings, 3, 10, True),
    "repairs": (replanning.repairs, 3, 10, True),
    "listing": (replanning.listing, 3, 60, False),
    "golfers": (planning.golfers, 3, 10, False),
    "radar": (optimisation.radar_maps, 3, 10, True),
    "table1": (optimisation.table1, 3, 3, False),
    "miplib": (optimisation.miplib, 3, 5, True),
    "scale": (optimisation.scale, 3, 30, False),
    "reader": (interfaces.reader, 3, 30, False),
    "constraint": (interfaces.python_constraint, 3, 5, False),
    "remote": (stages.remote, 3, 10, True),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measure hybrid beside its peers.")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--seeds", type=int)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--workers", type=int, default=available_cores())
    parser.add_argument(
        "--only", action="append", default=[], metavar="TEXT", help="public files with this in their name"
    )
    parser.add_argument("--recorded", action="store_true", help="take the peers' figures from reference.csv")
    parser.add_argument(
        "--quick", action="store_true", help="to tune by: a file of each family, one seed, recorded peers"
    )
    arguments = parser.parse_args()
    for unknown in set(arguments.suites) - SUITES.keys():
        parser.error(f"there is no suite {unknown!r}")
    for name in arguments.suites or SUITES:
        suite, seeds, limit, needs_data = SUITES[name]
        settings = Settings(
            arguments.seeds or (1 if arguments.quick else seeds),
            arguments.time_limit or limit,
            arguments.workers,
            tuple(arguments.only) or (planning.QUICK if arguments.quick else ()),
            arguments.recorded or arguments.quick,
        )
        print(f"\n## {name}: {settings}\n{suite.__doc__}")
        if needs_data and not instances.DATA.is_dir():
            print("Skipped: the reference data is not in ../shared/data.")
        else:
            suite(settings)


if __name__ == "__main__":
    main()
