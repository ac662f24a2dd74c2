import bz2
import gzip
import lzma
import re

import pytest

import hybrid
from hybrid import files
from hybrid.core import limits

OPB = "* café\nmin: +2 x1 +3 x2 -1 x3 ;\n+1 x1 +1 x2 >= 1 ;\n+1 ~x3 +1 x2 >= 1 ;\n"
LP = "Maximize\n obj: 1.5 a + 2.25 b + c\nSubject To\n room: 0.1 a + 0.2 b + 0.3 c <= 0.3\nBinary\n a b c\nEnd\n"
MPS = """NAME small
ROWS
 N cost
 G cover
COLUMNS
    MARKER 'MARKER' 'INTORG'
    a cost 3 cover 1
    b cost 2 cover 1
    MARKER 'MARKER' 'INTEND'
RHS
    rhs cover 1
BOUNDS
 UP bnd a 1
 UP bnd b 1
ENDATA
"""
OPTIMA = [
    ("a.opb", OPB, 2),
    ("a.opb", "* #variable= 99999999999999 #constraint= 1\nmax: 3*a + b - 2 c;\na + b\n* a remark\n < 2;", 3),
    ("a.opb", "min: a[1,-2] + 2 ü_b + 5;\na[1,-2] + ü_b > 0\nü_b - a[1,-2] >= 0", 7),
    ("a.opb", "min: v1 + v2;\n + v1 + -1 v2 > 0;\n v1 <= 1;\nint v1, v2;", 1),
    ("a.opb", "min: -3 x1 ~x2 x3 +1 x3 x3 -9 x1 ~x1;\n2 x1*x3 = 2;", -2),
    ("a.opb", "min: 1 x1 +1 x2;\n123456789012345678901234567890 x1 +4 x2 + 1 >= 10;", 1),
    ("a.opb", "min: 1 a_long_name_1 +2 a_long_name_2;\n1 a_long_name_2 >= +1;", 2),
    ("a.opb", "min: 2\u2009x1\u200b \u22121\u3000x2;\n1 \u2060x1 ≥\xa01;", 1),
    ("a.opb", "min: 2 船[東–西] +3 x×y;\n船[東–西] + x×y >= 1;", 2),
    ("a.opb", "min: ;\n1 x1 >= 1;", 0),
    ("a.wbo", "soft: ;\n[2] 5 x1 >= 5;\n[3] 1 x1 +1 x2 = 0;\n[0] 1 x2 >= 9;", 2),
    ("a.wbo", "soft: 3;\n[2] 1 x1 >= 1;\n[3] 1 ~x1 >= 1;", 2),
    ("a.wcnf", "p wcnf 2 3 10\n10 1 2 0\n3 -1 0\n4 -2 0", 3),
    ("a.wcnf", "p wcnf 2 3 99999999999999999999\n99999999999999999999 1 0\n3 -1\n0\n", 3),
    ("a.wcnf", "c new\nh 1 7 0\n3 -1 0\n4 -7 0\n2 0", 5),
    ("a.lp", LP, 3.75),
    ("a.mps", MPS, 2),
    ("a.opb", "min: 0.5 a + 1.25 b\n* no semicolon\n0.1 a + 0.2 b >= 0.3", 1.75),
    ("a.wcnf", "0.25 1 0\n1e-1 -1 0\n2.5E0 2 0", 0.1),
    ("a.wcnf", "p wcnf 1 2 7.5\n7.5 1 0\n7.25 -1 0", 7.25),
    ("a.lp", "Min a + b + c\nst\n .3333333333 a + .3333333333 b + .3333333333 c >= 1\nbin\n a b c\nend", 3),
    ("a.lp", LP.replace("a + 2.25", "a + a + 4 + 2.25"), 8.75),
    ("a.lp", LP.replace("Binary", "Lazy Constraints\n a + b <= 1\nBinary"), 2.25),
    ("a.lp", LP.replace("Binary", " 1 <= a + c <= 2\n on: a = 1 -> b <= 0\nBinary"), 1.5),
    ("a.lp", LP.replace("<= 0.3", "+ 2 s = 0.2\nBounds\n s <= 0.04"), 2.25),
    ("a.lp", LP.replace("Binary\n a b c", "Bounds\n -2 <= c <= 5\nBinary\n b\nGeneral\n a c"), 11.5),
    ("a.lp", "Maximize\n x[a-1,2] + 2 bin\nSubject To\n c[1]: x[a-1,2] + bin <= 1\nBinaries\nbin\nx[a-1,2]\nEnd", 2),
    ("a.mps", "*SENSE:Maximize\n" + MPS, 5),
    ("a.mps", "*SENSE:Maximize\n" + MPS.replace("ROWS", "OBJSENSE\n MIN\nROWS"), 2),
    ("a.mps", MPS.replace(" UP bnd b 1", " FX bnd b 0\n BV bnd b"), 3),
    ("a.mps", MPS.replace("rhs cover 1", "rhs cover 7").replace("a 1", "a 9").replace("b 1", "b 4"), 17),
    (
        "a.mps",
        MPS.replace("COLUMNS", "LAZYCONS\n G lazy\nCOLUMNS")
        .replace("    b c", " a lazy 1\n b c")
        .replace("cover 1\nB", "cover 1 lazy 1\nB"),
        3,
    ),
    (
        "a.mps",
        "NAME\nROWS\n N  cost\n G  my row\nCOLUMNS\n    my var    cost      4              my row    1\n"
        "RHS\n    rhs       my row    1\nBOUNDS\n BV bnd       my var\nENDATA",
        4,
    ),
    *(
        ("a.mps", MPS.replace("ROWS", f"{sense}\nROWS"), 5)
        for sense in ("OBJSENSE MAXIMIZE", "OBJSENSE MAX", "OBJSENSE\n  maximise", "OBJSENSE\n* a remark\nMAX")
    ),
    ("a.mps", MPS.replace("ROWS", "OBJNAME cost\nROWS\n N other"), 2),
    ("a.mps", MPS.replace(" G", " N other\n G").replace("rhs cover 1", "cover 1 other 7\n cost -10"), 12),
    ("a.mps", MPS.replace("rhs cover 1", "cover cover 3\nRANGES\n cover 1").replace(" G ", " L "), 5),
]
MALFORMED = [
    ("a.opb", "1 x1 >= 1;\n1 x1 2 >= ;", "line 2: expected a number on the right side, found ';'"),
    ("a.opb", "1 x1 >= 1 1 x2 >= 1;", "line 1: expected ';' after the right side, found '1 x2 >= 1;'"),
    ("a.opb", "\n1 x1 +1 x2\n", "line 2: expected a term, or a relation such as '>=', found the end of the file"),
    ("a.opb", "1.5.1 x1 >= 1;", "expected a coefficient, found '1.5.1 x1"),
    ("a.opb", "1e5 x1 >= 1;", "expected a coefficient"),
    ("a.opb", "1_000 x1 >= 1;", "expected a coefficient"),
    *(
        ("a.opb", f"* {term}\n1 x0 +{term} >= 1;", "line 2: expected a variable's name, with signs and digits in plain")
        for term in ("1 x1 – 1 x2", "x1—x2", "2 × x1", "2·x1", "¬x1", "\uff12 x1", "x1\uff0bx2")
    ),
    ("a.wbo", "soft: 5;\nsoft: 1;", "line 2: expected only one top cost"),
    ("a.opb", "min: 1 x1\n+1 x2\n+1 x1 >= 1;", "line 3: expected a term, or the ';' that ends the objective"),
    ("a.opb", "min: 1 x1;\nmax: 1 x1;", "line 2: expected only one objective"),
    ("a.opb", "1 x1 != 1;", "line 1: expected a term, or a relation"),
    ("a.opb", "1 x1!= 1;", "line 1: expected a term, or a relation"),
    ("a.opb", "1 x1 >= " + "9" * 5000, "at most 4000 digits"),
    ("a.opb", f"min: {2**63} x1;", "more than 64 bits"),
    ("a.opb", " \n", "empty"),
    ("a.wbo", "[-1] 1 x1 >= 1;", "expected a weight"),
    ("a.cnf", "p cnf 2 2\n1 2 0\n1 x 0", "line 3: expected a literal"),
    ("a.cnf", "p cnf 999999999999 1\n1 0", "variables exceed the limit"),
    ("a.cnf", "1.5 0", "a variable's number, whole"),
    ("a.cnf", "p cnf two\n1 0", "line 1: expected 'p cnf"),
    ("a.lp", LP.replace("+ 0.2 b", "").replace("Binary\n a b c", "Binary\n a c"), "b can improve the objective"),
    ("a.lp", LP.replace("+ 0.2 b", "").replace("Binary\n a b c", "Binary\n a c\nGeneral\n b"), "b can improve"),
    ("a.lp", LP.replace("+ c\n", "+ [ a * b ] / 2\n"), "line 2: quadratic terms"),
    ("a.lp", LP.replace("End", "SOS\n s: S1:: a:1 b:2\nEnd"), "line 8: SOS cannot be solved"),
    ("a.lp", LP.replace("<= 0.3", "<= 0.3 + a"), "line 4: expected only a number on the right"),
    ("a.lp", LP.replace("End", ""), "line 6: expected End"),
    ("a.lp", LP.replace("b + 0.3", "b 0.3"), "line 4: expected `+`, `-`, or a relation such as `>=`, found `0.3`"),
    ("a.lp", LP.replace("Maximize", "Maksimize"), "line 1: expected a section keyword"),
    *(
        ("a.mps", MPS.replace(right, wrong), message)
        for right, wrong, message in [
            ("2 cover", "2 missing", "line 8: expected a row that ROWS declares, found 'b cost 2 missing 1'"),
            ("2 cover 1", "2 cover", "line 8: expected a marker, or a column and one or two pairs"),
            ("2 cover 1", "2,5 cover 1", "line 8: expected a marker, or a column and one or two pairs"),
            ("2 cover 1", "2 cost 1", "line 8: expected only one value for each row"),
            ("2 cover 1", "2\n a cover 1", "line 9: expected all lines of a column together"),
            ("UP bnd b", "UP bnd bb", "line 14: expected a column that COLUMNS declares"),
            ("rhs cover 1", "rhs cover 1 cost", "line 11: expected one or two pairs"),
            ("G cover", "G cost", "line 4: expected a row name that is not in use"),
            ("ROWS", "OBJSENSE\n MAKS\nROWS", "line 3: expected MAX or MIN"),
            ("ROWS", "OBJSENS\n MAX\nROWS", "line 2: expected a section"),
            ("ROWS", "OBJNAME cover\nROWS", "line 6: expected the N row that OBJNAME names"),
            ("COLUMNS", "OBJNAME cost\nCOLUMNS", "line 5: expected OBJNAME to come before ROWS"),
            ("G cover", "X cover", "line 4: expected N, L, G or E"),
            ("ENDATA", "SOS\n S1 SOS s 1\nENDATA", "line 16: a SOS section"),
            ("ENDATA", "ENDATA\nROWS", "line 16: expected the end of the file"),
            ("ENDATA", "", "line 14: expected ENDATA"),
            ("ENDATA", " UP bnd b 0\nENDATA", "duplicate upper bound"),
        ]
    ),
    ("a.opb.gz", gzip.compress(OPB.encode())[:-9], "compression is damaged"),
]


@pytest.mark.parametrize(("name", "text", "optimum"), OPTIMA)
def test_dialects_by_name_and_by_content(saved, name, text, optimum):
    for path in (saved(name, text), saved("unnamed", text)):
        result = hybrid.read(path).solve()
        assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize(
    ("name", "text", "status"),
    [
        ("a.cnf", "c x\np cnf 999 2\n1 -2\nc inside\n0 2 0\n%\n0\n", "feasible"),
        ("a.cnf", "1 0\n-1 0\n", "infeasible"),
        ("a.cnf", "p cnf 1 2\n1 0\n0\n", "infeasible"),
        ("a.wbo", "soft: 2;\n[2] 1 x1 >= 1;\n[3] 1 ~x1 >= 1;", "infeasible"),
        ("a.wcnf", "p wcnf 1 2 5\n5 1 0\n7 -1 0", "infeasible"),
    ],
)
def test_statuses(saved, name, text, status):
    assert hybrid.read(saved(name, text)).solve().status == status


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_file_means_the_same_however_it_was_saved(saved, pack, encoding, line_end):
    for name, text, optimum in (("a.opb", OPB, 2), ("a.mps", MPS, 2)):
        assert (
            hybrid.read(saved(name, pack(text.replace("\n", line_end).encode(encoding)))).solve().objective == optimum
        )


@pytest.mark.parametrize("marks", range(4))
def test_bytes_that_are_not_utf_8_are_read_behind_any_number_of_marks(saved, marks):
    assert hybrid.read(saved("a.opb", b"\xef\xbb\xbf" * marks + OPB.encode("cp1252"))).solve().objective == 2


@pytest.mark.parametrize(("name", "text", "message"), MALFORMED, ids=[case[2][:30] for case in MALFORMED])
def test_a_malformed_file_is_named_with_its_cause(saved, name, text, message):
    with pytest.raises(hybrid.InputError, match=f"{name}.*{re.escape(message)}"):
        hybrid.read(saved(name, text))


@pytest.mark.parametrize(
    ("kind", "width", "sides"),
    [("L", "0.3", (1, 4)), ("L", "-3D-1", (1, 4)), ("G", "-0.3", (4, 7)), ("E", "0.3", (4, 7)), ("E", "-0.3", (1, 4))],
)
def test_a_decimal_range_is_exact(saved, kind, width, sides):
    text = MPS.replace("rhs cover 1", f"rhs cover 0.4\nRANGES\n r cover {width}").replace(" G ", f" {kind} ")
    system = hybrid.read(saved("a.mps", text.replace("3 cover 1", "3 cover 0.1"))).system()
    assert (system.lower[0], system.upper[0]) == sides


def test_no_field_of_an_mps_entry_can_go_missing_unnoticed(saved):
    for entry in ("a cost 3 cover 1", "b cost 2 cover 1"):
        for field in entry.split():
            with pytest.raises(hybrid.InputError, match=r"line [78]"):
                hybrid.read(saved("a.mps", MPS.replace(entry, entry.replace(field, ""))))


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_TERMS", "MAX_VARIABLES"])
def test_input_past_a_limit_is_refused(saved, monkeypatch, limit):
    path = saved("a.opb.gz", gzip.compress(b"".join(b"1 x%d " % n for n in range(2000)) + b">= 1;" + b" " * 10**5))
    monkeypatch.setattr(limits, limit, 50_000 if limit == "MAX_FILE_BYTES" else 1000)
    with pytest.raises(hybrid.InputError, match=r"limit|at most"):
        hybrid.read(path)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_large_archive_is_measured_and_then_read_whole(saved, monkeypatch, pack):
    monkeypatch.setattr(files, "_UNMEASURED_BYTES", 10)
    assert hybrid.read(saved("a.opb", pack(OPB.encode()))).solve().objective == 2


def test_many_names_stay_distinct(saved):
    names = [f"{stem}{number}" for stem in ("x", "quite_a_long_name") for number in range(5000)]
    model = hybrid.read(saved("a.opb", "".join(f"1 {name} >= 0;\n" for name in names * 2)))
    assert [variable.name for variable in model.variables] == names
    assert model.system().variable.tolist() == [*range(10_000)] * 2


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("a.cnf", "p cnf 3 3\n1 2\n-1 3 0\n", "says 3 clauses, but it has 1"),
        ("a.wcnf", "p wcnf 1 1 9\n9 1 0\n2 -1 0", "says 1 clauses, but it has 2"),
        ("a.cnf", "p cnf 1 1\n1 2", "says 1 variables, but it uses number 2"),
        ("a.opb", "* #variable= 1 #constraint= 2\n1 x1 >= 1;", "says 2 constraints, but it has 1"),
        ("a.mps", "*SENSE:Maximize\n" + MPS, "maximising, as its comment says"),
        ("a.lp", LP.replace("Binary", "Bounds\n aa = 0\nBinary"), "aa has a bound, but stands nowhere else"),
    ],
)
def test_a_doubt_is_noted(saved, caplog, name, text, note):
    hybrid.read(saved(name, text))
    assert note in caplog.text


REFERENCE = {
    "example-lin.opb": 0,
    "example-nlc-1.opb": "infeasible",
    "example-nlc-2.opb": 5,
    "normalized-mds_50_10_4.opb": 6,
    "pigeonhole_5_4.opb": "infeasible",
    "pigeonhole_100_99.opb": "infeasible",
    "stein9.0.s.opb": "feasible",
    "stein9.0.u.opb": "infeasible",
    "example1.wbo": 2,
    "example2.wbo": 2,
    "example3.wbo": "infeasible",
    "MML10.wcnf": 5,
    "new-format.wcnf": 0,
}


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_files(data, name):
    result = hybrid.read(data / "formats" / name).solve(time_limit=300)
    assert (result.objective if result.status == "optimal" else result.status) == REFERENCE[name]


def test_numbers_past_64_bits_are_refused(data):
    with pytest.raises(hybrid.InputError, match=r"line 2.*64 bits"):
        hybrid.read(data / "formats" / "128ebits_0.opb")


def test_walsers_own_systems(data):
    results = {path.name: hybrid.read(path).solve() for path in (data / "walser").glob("*.gz")}
    assert [result.status for result in results.values()] == ["feasible"] * 6
    stats = results["hosts-1-13.opb.gz"].stats
    assert (stats.residual_variables, stats.residual_rows) == (4632, 30_964)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("\\*** limits ***\n", "\\* no more *\\\n"),
        ("\\* open\n", "\\ ends like one *\\\n"),
        ("\\* a block\n other: a >= 2\n of lines *\\\n", ""),
        ("\\* one *\\ and more words\n", ""),
    ],
)
def test_an_lp_comment_takes_no_row_with_it(saved, caplog, before, after):
    text = LP.replace(" room", before + " room").replace("Binary", after + "Binary")
    assert hybrid.read(saved("a.lp", text)).solve().objective == 3.75
    assert not caplog.text


@pytest.mark.parametrize(
    "changes",
    [
        {"b cost 2 cover 1": "b cost 2 $ cover 9\n    b cover 1 $ so it is"},
        {" G cover": " G cover $ demand\n$ a whole line", "ROWS": "ROWS $ two", "bnd b 1": "bnd b 1 $at most"},
        {"cover": "$cover", " a ": " $a ", "rhs": "$rhs", "bnd": "$bnd", "COLUMNS": "COLUMNS\n $ the cost 7"},
    ],
)
def test_a_dollar_begins_an_mps_comment_unless_it_begins_a_name(saved, changes):
    text = MPS
    for old, new in changes.items():
        text = text.replace(old, new)
    assert hybrid.read(saved("a.mps", text)).solve().objective == 2


@pytest.mark.parametrize(
    ("name", "text", "optimum", "note"),
    [
        ("a.mps", MPS.replace("BOUNDS", " other cover 2\nBOUNDS"), 2, "RHS has 2 vectors; only 'rhs' is read"),
        ("a.mps", MPS.replace("BOUNDS", " other cost -4\nBOUNDS"), 6, "RHS has 2 vectors; all are read"),
        ("a.mps", MPS.replace("ENDATA", " UP other b 0\nENDATA"), 2, "BOUNDS has 2 vectors; only 'bnd' is read"),
        ("a.mps", MPS.replace("UP bnd b 1", "UP other b 0"), 3, "BOUNDS has 2 vectors; all are read"),
        ("a.mps", MPS.replace("BOUNDS", "RANGES\n r cover 1\n s cover 0\nBOUNDS"), 2, "RANGES has 2 vectors"),
        ("a.mps", MPS.replace(" G", " N other\n G"), 2, "cost is the objective, and the others are ignored"),
        ("a.mps", MPS.replace("bnd b 1", "bnd b 5\n BV bnd b"), 2, "b is binary, so its wider bounds are ignored"),
        ("a.lp", LP.replace("Binary", "Bounds\n a <= 3\n c free\nBinary"), 3.75, "ignored, and so for 1 more"),
        ("a.lp", LP.replace(" room", "\\* x *\\ room"), 4.75, "line 4: a comment ends with its line"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_solvers_read_differently_is_noted(saved, caplog, name, text, optimum, note):
    assert hybrid.read(saved(name, text)).solve().objective == optimum
    assert note in caplog.text
