"""Mutated samples give a result or an InputError."""

import random
import re

import pytest
from hybrid.models import party, radar

import hybrid
from hybrid.formats.reader import read_problem
from hybrid.formats.solutions import read_claim
from hybrid.formats.source import Text

from .formats.test_reading import OPB, OPTIMA
from .mip.test_files import SHIFTS
from .models.party.test_fleet_files import SAME_FLEET

SPLINTERS = [
    *rb"""- + ~ * ; : = >= < [ ] ( ) { } " ' , | 0 1 -1 1.5 1e999 null true [] {} \ud800""".split(),
    *"min: soft: h p int é ² ٣".encode().split(),
    *(b"\n", b"\r", b"\t", b" ", b"\0", b"\xff", b"\xff\xfe", b"\xef\xbb\xbf", b"\x1f\x8b", b"PK\x03\x04"),
    *(str(number).encode() for number in (2**31, 2**61, 2**62, 2**63, 10**18 - 1, 10**18, 10**30)),
    b"9" * 5000,
    b"[" * 3000,
]
TIMETABLES = [
    "Boat,Role,Period 1,Period 2\n1,host,,\n2,host,,\n3,guest,1,2\n",
    '{"version": 1, "periods": 2, "hosts": ["1", "2"], "schedule": {"3": ["1", "2"]}}',
]
MAP = '{"width": 3, "height": 4, "stations": [{"name": "a", "column": 1, "row": 2}], "insignificant": [[0, 0]]}'
CLAIMS = ["c x\no 2\ns OPTIMUM FOUND\nv x1 -x2\nv -x3\n", '{"objective": 2, "values": {"x1": 1, "x2": 0, "x3": 0}}']


def mutated(chance, data):
    pieces = re.findall(rb"\w+|\W", data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(pieces) + 1)
        inserted = chance.choice([[], [chance.choice(SPLINTERS)], [chance.randbytes(1)], pieces[at // 2 : at // 2 + 3]])
        pieces[at : at + chance.choice((0, 1, 1, 3, 99))] = inserted
    return b"".join(pieces)


def use_problem(path):
    hybrid.read(path).solve(workers=1, time_limit=0.05)


def use_claim(path):
    (problem := path.with_suffix(".opb")).write_text(OPB, encoding="utf-8")
    read_claim(Text.read(path), read_problem(problem))


def use_timetable(path):
    fleet = party.Fleet(party.Boat(name, 8, 2) for name in "123")
    party.check(fleet, party.read_timetable(path, fleet))


READERS = {
    "problems": (use_problem, [(name, text) for name, text, _ in OPTIMA]),
    "mixed problems": (use_problem, [("a.lp", SHIFTS), ("a.lp", SHIFTS.replace("Binary", "General"))]),
    "claims": (use_claim, [("a.txt", text) for text in CLAIMS]),
    "fleets": (party.read_fleet, [("a.csv", text) for text in SAME_FLEET.values()]),
    "timetables": (use_timetable, [("a.csv", text) for text in TIMETABLES]),
    "maps": (radar.read_map, [("a.json", MAP)]),
}


@pytest.mark.parametrize("name", READERS)
def test_each_input_gives_a_result_or_a_clear_error(name, saved, caplog, seeds):
    caplog.set_level("ERROR")
    use, samples = READERS[name]
    chance, accepted, refused = random.Random(name), 0, 0
    for _ in seeds(1500):
        file_name, sample = chance.choice(samples)
        data = mutated(chance, sample if isinstance(sample, bytes) else sample.encode())
        try:
            use(saved(file_name, data))
            accepted += 1
        except hybrid.InputError:
            refused += 1
        except Exception as error:
            error.add_note(f"on {file_name}: {data[:400]!r}")
            raise
    assert min(accepted, refused) > 0
