"""How kernels are compiled and cached."""

import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from solver_core.kernel_cache import KernelCache

Ints: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Function = TypeVar("Function", bound=Callable[..., Any])

INF = np.inf


def kernel_files(package: Path) -> list[Path]:
    """Those that compiled code depends on: any with a kernel, and `paths` but for its builders."""
    builders = ("build", "counters", "tabulate")
    decorated = re.compile(rb"^\s*@(kernel|inner|inline|allocating_kernel)\b", re.MULTILINE)
    return [
        path
        for path in sorted(package.rglob("*.py"))
        if (path.parent == package / "paths" and path.stem not in builders)
        or decorated.search(path.read_bytes())
    ]


def source_digest(package: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in kernel_files(package))).hexdigest()


_DIGEST = source_digest(Path(__file__).parents[1])[:10]


def _compile(function: Function, **options: Any) -> Function:
    # numba names a cache file after the function and does not notice a change in a callee from
    # another file, so the name carries a digest of every file that takes part in kernels.
    function.__qualname__ += f"_{_DIGEST}"
    compiler = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    compiled = compiler(function)
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing.

    It runs without reference counting, whose atomic updates would make threads that share the
    graphs fight over cache lines.
    """
    return _compile(function, _nrt=False)


def inner(function: Function) -> Function:
    """Compile a part of a kernel, which Python cannot call."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """Compile a few lines that must cost no call."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def allocating_kernel(function: Function) -> Function:
    return _compile(function)
