"""A compiled entry point: built on first use, cached, and called without the GIL."""

import ctypes
import hashlib
import pickle
import threading
from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from tandem.native import cache
from tandem.native.kernels import build

# Numba's calling convention: a status comes back, and the first two arguments receive the result and any exception.
_ENTRY = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)


class Program:
    """The kernel `entry(state: Record, command: int) -> int`, named as "package.module:entry".

    The cache is keyed by the source of that package and of this one, so every kernel, record and constant that the
    entry uses must be defined in its package, or in a folder below it.
    """

    def __init__(self, name: str, entry: str) -> None:
        self._name = name
        self._module, _, self._entry = entry.partition(":")
        self._lock = threading.Lock()
        self._function: Callable[..., int] | None = None
        self._library: Any = None

    def is_compiled(self) -> bool:
        """Whether `load` will return at once."""
        return self._function is not None or cache.read(self._name, self._version) is not None

    def load(self) -> Callable[..., int]:
        """Fetch the machine code from the cache, or compile it."""
        with self._lock:
            if self._function is None:
                symbol, self._library = self._from_cache() or self._compile()
                self._function = _ENTRY(self._library.get_pointer_to_function(symbol))
            return self._function

    def __call__(self, state: int, command: int) -> int:
        """Run the entry on the record at that address."""
        result, exception = ctypes.c_int64(), ctypes.c_void_p()
        if (self._function or self.load())(ctypes.byref(result), ctypes.byref(exception), state, command):
            raise RuntimeError(f"the compiled {self._name} failed in command {command}")
        return result.value

    @cached_property
    def _version(self) -> str:
        target = numba.__version__, numba.config.BOUNDSCHECK, cpu_target.target_context.codegen().magic_tuple()
        digest = hashlib.sha256(repr(target).encode())
        for package in (__package__, self._module.rpartition(".")[0]):
            for source in sorted(Path(import_module(package).__path__[0]).rglob("*.py")):
                digest.update(source.read_bytes())
        return digest.hexdigest()[:24]

    def _from_cache(self) -> tuple[str, Any] | None:
        if (stored := cache.read(self._name, self._version)) is None:
            return None
        symbol, library = pickle.loads(stored)
        with global_compiler_lock:
            return symbol, cpu_target.target_context.codegen().unserialize_library(library)

    def _compile(self) -> tuple[str, Any]:
        symbol, library = build(getattr(import_module(self._module), self._entry))
        cache.write(self._name, self._version, pickle.dumps((symbol, library.serialize_using_object_code())))
        return symbol, library
