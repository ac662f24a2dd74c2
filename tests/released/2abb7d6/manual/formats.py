from pathlib import Path

import hybrid

Path("small.opb").write_text("min: 2 a + 3 b;\n a + b >= 1;")
model = hybrid.read("small.opb")
assert model.solve()[model.variable("a")] == 1
model.write("small.wbo")
