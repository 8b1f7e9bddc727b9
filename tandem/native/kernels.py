"""The build that puts a kernel and all that it calls into one library.

A kernel is a fully annotated function on numbers, values and records. It does not recurse, allocate or raise.
"""

import gc
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from types import FunctionType
from typing import Any, TypeVar, get_type_hints

from numba.core import compiler, typed_passes, untyped_passes
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from tandem.native.lowering import value_type
from tandem.native.walks import follow

Function = TypeVar("Function", bound=Callable[..., Any])
_inlined: set[Callable[..., Any]] = set()


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """Only the passes that plain arithmetic needs: kernels have no closures, arrays or generators."""

    def define_pipelines(self) -> list[Any]:
        passes = PassManager("kernel")
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.IRLegalization,
            typed_passes.AnnotateTypes,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(step)
        passes.finalize()
        return [passes]


def inline(function: Function) -> Function:
    """Have a kernel copied into all its callers: for those in the innermost loops that LLVM would find too long."""
    _inlined.add(function)
    return function


def _signature(function: Callable[..., Any]) -> Any:
    hints = get_type_hints(function, include_extras=True)
    return value_type(hints["return"])(*(value_type(hints[name]) for name in inspect.signature(function).parameters))


@cache
def _declare(function: Callable[..., Any]) -> Any:
    """What stands for a kernel in its callers: a call of it that compiles it into the same library."""

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.call_internal(builder, _add(context.active_code_library, function), signature, arguments)

    def typed(typing_context: Any, *_: Any) -> Any:
        return _signature(function), call

    parameters = inspect.signature(function).parameters.values()
    leading = inspect.Parameter("typing_context", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    typed.__signature__ = inspect.Signature([leading, *parameters])  # type: ignore[attr-defined]
    typed.__name__, typed.__doc__ = function.__name__, function.__doc__
    return intrinsic(typed)


def _is_kernel(value: Any) -> bool:
    return isinstance(value, FunctionType) and value is not follow


def _linked(function: Callable[..., Any]) -> FunctionType:
    """A copy of a kernel in which the functions that it calls are declared."""
    used = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    kernels = {name: _declare(value) for name, value in used.items() if _is_kernel(value)}
    cpu_target.typing_context.refresh()
    return FunctionType(function.__code__, function.__globals__ | kernels)


def _add(library: Any, function: Callable[..., Any]) -> Any:
    """Compile a function into the library unless it is there, and return Numba's description of it."""
    if function not in library.kernels:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", function in _inlined
        signature = _signature(function)
        contexts = cpu_target.typing_context, cpu_target.target_context
        pipeline = _Pipeline(*contexts, library, signature.args, signature.return_type, flags, {})
        library.kernels[function] = pipeline.compile_extra(_linked(function)).fndesc
    return library.kernels[function]


@contextmanager
def _without_collector() -> Iterator[None]:
    """Compiling makes millions of objects that all stay alive; scanning them takes a tenth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _joined(library: Any, modules: list[Any]) -> Any:
    """Link modules by halves. Numba links each into the whole, at a cost that grows with all that is there."""
    if len(modules) == 1:
        library._optimize_functions(modules[0])
        return modules[0]
    middle = len(modules) // 2
    first = _joined(library, modules[:middle])
    first.link_in(_joined(library, modules[middle:]))
    return first


def _optimise(library: Any) -> None:
    """Once, where Numba would twice. Kernels chase pointers, so vectorising their loops would only take time."""
    passes, builder = library.codegen._module_pass_manager(loop_vectorize=False, slp_vectorize=False, opt=2)
    passes.run(library._final_module, builder)


def build(entry: Callable[..., int]) -> tuple[str, Any]:
    """The symbol of a kernel, and the finished library that holds it."""
    with global_compiler_lock, _without_collector():
        library = cpu_target.target_context.codegen().create_library(entry.__name__)
        library.enable_object_caching()
        library.kernels = {}
        modules: list[Any] = []
        library.add_llvm_module = modules.append
        symbol = _add(library, entry).mangled_name
        library._final_module.link_in(_joined(library, modules))
        for description in library.kernels.values():
            if description.mangled_name != symbol:
                library.get_function(description.mangled_name).linkage = "internal"
        library._optimize_final_module = lambda: _optimise(library)
        library.finalize()
    return symbol, library
