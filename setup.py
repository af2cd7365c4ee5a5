"""Builds the compiled parts. Each is optional: without a C compiler, megcert runs its Python sources."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# A Python module with a .pxd beside it is compiled as it stands; see arena/compiled.py.
loops = [
    Extension(".".join(pxd.with_suffix("").parts), [str(pxd.with_suffix(".py"))], extra_compile_args=["-O2", "-g0"])
    for package in ("arena", "solver", "certify", "megcert")
    for pxd in sorted(Path(package).rglob("*.pxd"))
]
unchecked = dict.fromkeys(["boundscheck", "wraparound", "initializedcheck"], False)
directives = {"infer_types": True, "annotation_typing": False, **unchecked}
kernel = Extension(
    "solver.kernel._native",
    sorted(map(str, Path("solver/kernel").glob("*.c"))),
    depends=sorted(map(str, Path("solver/kernel").glob("*.h"))),
    extra_compile_args=["-O3", "-std=gnu11", "-pthread"],
    extra_link_args=["-pthread"],
)
extensions = [kernel, *cythonize(loops, compiler_directives=directives, build_dir="build/cython", quiet=True)]
for extension in extensions:
    extension.optional = True

setup(ext_modules=extensions, options={"build_ext": {"parallel": os.cpu_count()}})
