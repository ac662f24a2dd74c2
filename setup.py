"""Compiles the kernels that hybrid/core/stamp.py lists. All else is in pyproject.toml."""

import os
import runpy
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = Path("hybrid")
STAMP = runpy.run_path(str(PACKAGE / "core/stamp.py"))
CHECKED = os.environ.get("HYBRID_CHECKED") == "1"
GENERATED = Path("build", "checked" if CHECKED else "fast")
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0"]
RUNTIME = "hybrid.core._runtime"  # Cython's memoryview code, compiled once for all kernels


class BuildKernels(build_ext):
    """Builds in parallel, and records which sources the binaries came from."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()
        self.force = self.force or not os.environ.get("HYBRID_INCREMENTAL")

    def run(self) -> None:
        super().run()
        target = Path(self.get_ext_fullpath(RUNTIME)).parents[1] / STAMP["FILE_NAME"]
        target.write_text(STAMP["fingerprint"](PACKAGE))


extensions = [
    Extension(f"hybrid.{name.replace('/', '.')}", [f"hybrid/{name}.py"], extra_compile_args=FLAGS)
    for name in STAMP["COMPILED"]
]
extensions.append(Extension(RUNTIME, ["hybrid/core/_runtime.c"], extra_compile_args=FLAGS))

setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        extensions,
        build_dir=str(GENERATED),
        shared_utility_qualified_name=RUNTIME,
        compiler_directives={
            "language_level": 3,
            "infer_types": True,
            "auto_pickle": False,
            "cdivision": True,
            "wraparound": False,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
        },
    ),
)
