import shutil
from pathlib import Path

import pytest

from hybrid.core import stamp

PACKAGE = Path(stamp.__file__).parents[1]


def test_an_edited_kernel_is_reported_with_the_fix(tmp_path):
    folder = shutil.copytree(PACKAGE, tmp_path / "hybrid")
    stamp.require_current(folder)
    with (folder / "engine/local_search/wsat.py").open("a") as source:
        source.write("# edited\n")
    with pytest.raises(ImportError, match=r"older than their source.*pip install"):
        stamp.require_current(folder)


def test_uncompiled_kernels_are_reported_with_the_fix(tmp_path):
    folder = shutil.copytree(PACKAGE, tmp_path / "hybrid", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    with pytest.raises(ImportError, match=r"not compiled.*pip install"):
        stamp.require_current(folder)
