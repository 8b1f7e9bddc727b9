"""The `kernel` decorator, and the build that puts a kernel and all that it calls into one library."""

import gc
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast, get_type_hints

from numba.core import compiler, typed_passes, untyped_passes
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from tandem.native.lowering import value_type

Function = TypeVar("Function", bound=Callable[..., Any])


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


def kernel(function: Function) -> Function:
    """Make a fully annotated function callable from other kernels. Kernels do not recurse, allocate or raise."""
    return _declare(function, inline=False)


def inline_kernel(function: Function) -> Function:
    """A kernel that is always copied into its callers: for the short ones in the innermost loops."""
    return _declare(function, inline=True)


def _signature(function: Callable[..., Any]) -> Any:
    hints = get_type_hints(function, include_extras=True)
    return value_type(hints["return"])(*(value_type(hints[name]) for name in inspect.signature(function).parameters))


def _declare(function: Function, inline: bool) -> Function:
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.call_internal(builder, _add(context.active_code_library, function, inline), signature, arguments)

    def typed(typing_context: Any, *_: Any) -> Any:
        return _signature(function), call

    parameters = inspect.signature(function).parameters.values()
    leading = inspect.Parameter("typing_context", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    typed.__signature__ = inspect.Signature([leading, *parameters])  # type: ignore[attr-defined]
    typed.__name__, typed.__doc__ = function.__name__, function.__doc__
    declared = intrinsic(typed)
    declared.source = function
    return cast(Function, declared)


def _add(library: Any, function: Callable[..., Any], inline: bool) -> Any:
    """Compile a function into the library unless it is there, and return Numba's description of it."""
    if function not in library.kernels:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", inline
        signature = _signature(function)
        contexts = cpu_target.typing_context, cpu_target.target_context
        pipeline = _Pipeline(*contexts, library, signature.args, signature.return_type, flags, {})
        library.kernels[function] = pipeline.compile_extra(function).fndesc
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


def build(entry: Any) -> tuple[str, Any]:
    """The symbol of a kernel, and the finished library that holds it."""
    with global_compiler_lock, _without_collector():
        library = cpu_target.target_context.codegen().create_library(entry.source.__name__)
        library.enable_object_caching()
        library.kernels = {}
        symbol = _add(library, entry.source, inline=False).mangled_name
        for description in library.kernels.values():
            if description.mangled_name != symbol:
                library.get_function(description.mangled_name).linkage = "internal"
        library.finalize()
    return symbol, library
