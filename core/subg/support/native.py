"""Kernels over tables of 32-bit integers, whose machine code later runs load without importing numba.

Such a kernel is plain Python that allocates nothing and raises nothing. Its entry takes a sequence that holds
one named tuple of tables, and three integers. Every function that it calls is annotated with `int`, `bool`,
`None`, `Ints` or that tuple's class. It can run uncompiled too, on the same tables, so a small job never waits
for the compiler and a job that turns out long can change over in the middle.
"""

from __future__ import annotations

import ctypes
import json
import mmap
import sys
import threading
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from time import process_time
from types import FunctionType
from typing import Any

from subg.support import cache
from subg.support.compiling import compiling

Ints = Any
"""A `memoryview` when uncompiled, and a bare pointer when compiled. No index is checked."""

_PATIENCE = 2.0
"""The seconds that a kernel may run uncompiled."""

# numba's calling convention: the result and any exception go through the first two arguments.
_Native = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 3, *[ctypes.c_int64] * 3)


def zeros(size: int) -> Ints:
    """A table that takes memory only where it is written. Windows and `ulimit -v` count all of it even so."""
    # A process that the user forks needs its own copy. Windows has no forks, and would count a copy twice.
    access = mmap.ACCESS_WRITE if sys.platform == "win32" else mmap.ACCESS_COPY
    try:
        return memoryview(mmap.mmap(-1, 4 * max(size, 1), access=access)).cast("i")
    except (OSError, OverflowError) as error:
        raise MemoryError(f"the system refuses a table of {size >> 18:,} MB") from error


class Kernel:
    def __init__(self, entry: Callable[..., int], tables: type, package: str) -> None:
        """All of the kernel's source lies in `package`, a folder of subg."""
        self.entry = entry
        self.native: Callable[..., int] | None = None
        self._tables = tables
        self._package = package
        self._seconds = 0.0
        self._lock = threading.Lock()

    def spend(self, seconds: float) -> None:
        self._seconds += seconds
        if self._seconds > _PATIENCE:
            self.compile()

    def compile(self) -> None:
        with self._lock:
            self.native = self.native or self._load()

    def _load(self) -> Callable[..., int]:
        import llvmlite
        import llvmlite.binding as llvm

        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        cpu, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
        target = llvm.Target.from_default_triple()
        machine = target.create_target_machine(cpu, features, opt=3, codemodel="large", jit=True)
        key = cache.digest("kernel", self._package, target.triple, cpu, features, llvmlite.__version__)
        stamp = cache.code_stamp(self._package, "support/native.p*")
        with cache.unannounced():  # A kernel has a note of its own.
            if (code := cache.recall_bytes(key, stamp)) is None:
                with compiling():
                    code = cache.recall_bytes(key, stamp) or self._make(machine, key, stamp)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(bytes(code)))
        self._engine.finalize_object()
        return _Native(self._engine.get_function_address("entry"))

    def _make(self, machine: Any, key: str, stamp: str) -> memoryview:
        import llvmlite.binding as llvm

        module = llvm.parse_assembly(_assembly(self.entry, self._tables))
        functions = [each for each in module.functions if not each.name.startswith("llvm.")]
        next(each for each in functions if self.entry.__name__ in each.name).name = "entry"
        code = machine.emit_object(module)
        # What numba itself supplies would be missing in a later run.
        if not any(each.is_declaration for each in functions):
            cache.remember_bytes(key, code, stamp)
        return memoryview(code)


def _assembly(entry: Callable[..., int], tables: Any) -> str:
    import numba

    ints = numba.types.CPointer(numba.int32)
    record = numba.types.NamedUniTuple(ints, len(tables._fields), tables)
    known = {"int": numba.int64, "bool": numba.boolean, "None": numba.void, "Ints": ints}
    known |= {tables.__name__: record, f"Sequence[{tables.__name__}]": numba.types.CPointer(record)}
    done: dict[Any, Any] = {}

    def jitted(function: Any) -> Any:
        if not isinstance(function, FunctionType):
            return function
        if function not in done:
            used = function.__globals__.keys() & {"__name__", "__builtins__", *function.__code__.co_names}
            names = {name: jitted(function.__globals__[name]) for name in sorted(used)}
            *parameters, result = (known[each] for each in function.__annotations__.values())
            done[function] = numba.njit(
                result(*parameters), error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True
            )(FunctionType(function.__code__, names))
        return done[function]

    [assembly] = jitted(entry).inspect_llvm().values()
    return str(assembly)


def bound(kernel: Kernel, tables: Sequence[Ints]) -> Callable[..., int]:
    """The kernel as a function of up to three integers, at work on these tables. It is for one thread at a time."""
    starts = [ctypes.addressof(ctypes.c_char.from_buffer(each)) for each in tables]
    pointers, result = (ctypes.c_void_p * len(starts))(*starts), (ctypes.c_int64 * 2)()

    def call(first: int, second: int = 0, third: int = 0) -> int:
        if kernel.native:
            kernel.native(result, None, pointers, first, second, third)
            answer: int = result[0]
            return answer
        started = process_time()
        answer = kernel.entry((tables,), first, second, third)
        kernel.spend(process_time() - started)
        return answer

    return call


def pack(header: Any, tables: Mapping[str, Ints]) -> bytes:
    """Tables, and whatever else JSON can hold, for the cache."""
    sizes = {name: len(each) for name, each in tables.items()}
    text = json.dumps([header, sizes], separators=(",", ":"), ensure_ascii=False).encode(
        errors="surrogatepass"
    )
    text += b" " * (-len(text) % 8)
    return b"".join([len(text).to_bytes(8, "little"), text, *tables.values()])


def unpack(data: bytes | memoryview) -> tuple[Any, dict[str, Ints]]:
    """The tables are views that cannot be written."""
    view = memoryview(data)
    at = 8 + int.from_bytes(view[:8], "little")
    (header, sizes), tables = json.loads(bytes(view[8:at])), {}
    for name, size in sizes.items():
        tables[name], at = view[at : at + 4 * size].cast("i"), at + 4 * size
    return header, tables


def words_for(bits: int) -> int:
    return (bits + 31) // 32


def bit_rows(masks: Iterable[int], bits: int) -> Ints:
    """A table with a row for each set, of as many integers as hold so many bits."""
    return array("i", b"".join(each.to_bytes(4 * words_for(bits), "little") for each in masks))


def writable(table: Ints) -> Ints:
    """A copy that a kernel can be bound to."""
    return memoryview(bytearray(table) or bytearray(4)).cast("i")
