from pathlib import Path

import hybrid

Path("shifts.lp").write_text("""Minimize
 8 early + 10 late + 4 under + over
Subject To
 cover: 3 early + 4 late + under - over = 14.5
General
 early late
End""")
model = hybrid.read("shifts.lp")
result = model.solve()
assert result.to_dict() == {"early": 2, "late": 2, "under": 0.5, "over": 0}
assert result[model.variable("under")] == 0.5
