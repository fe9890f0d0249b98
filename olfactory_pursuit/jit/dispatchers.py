"""Makes machine code only of the kernels that Python calls.

Left to itself, numba optimises each function and makes machine code of it, and then does both
again inside each caller, and inside the caller's callers. Here a kernel that another calls is a
`Part`, which stays LLVM's intermediate code until it has reached the outermost kernel.
"""

import functools
from collections.abc import Callable
from typing import Any

from llvmlite.binding import Linkage
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.imputils import lower_builtin
from numba.core.registry import CPUDispatcher
from numba.core.sigutils import normalize_signature
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr

from .cache import KernelCache
from .fingerprint import METHODS

# There is no fast math, so sums keep their order. Without numba's runtime a kernel cannot
# allocate, and so spends no time on counting references to its arrays.
_OPTIONS = {"nopython": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _Cached(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], compiler: Any, **options: bool) -> None:
        super().__init__(function, targetoptions=_OPTIONS | options, pipeline_class=compiler)
        self._cache = KernelCache(function, type(self).__name__)

    def compile(self, sig: Any) -> Any:
        arguments = tuple(normalize_signature(sig)[0])
        if arguments in self.overloads:
            return self.overloads[arguments].entry_point
        with global_compiler_lock, self._cache.compiling(arguments, self.targetctx.codegen()):
            return super().compile(arguments)


class Kernel(_Cached):
    """What Python calls."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, Compiler, nogil=True)

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(_part(self.py_func))


class Part(_Cached):
    """What other kernels call."""

    def __init__(self, function: Callable[..., Any]) -> None:
        # A call of a method that was not inlined would copy the whole tuple onto the stack.
        inline = function in METHODS
        super().__init__(function, _PartCompiler, no_cpython_wrapper=True, forceinline=inline)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """One signature serves for constants and for signed integers of any width."""
        plain = [types.unliteral(each) for each in args]
        wide = [types.int64 if each in types.signed_domain else each for each in plain]
        return super().get_call_template(wide, kws)


_part = functools.cache(Part)


class _PartCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _PartLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _PartLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Set the code aside for the callers, and leave LLVM nothing to make machine code of."""
        self._shared_module = self._final_module.clone()
        for function in self._shared_module.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = Linkage.linkonce_odr
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = Linkage.available_externally


def add_method(function: Callable[..., Any]) -> None:
    if all(function.__name__ != each.__name__ for each in METHODS):
        key = types.BaseNamedTuple, function.__name__
        lower_builtin(key, types.BaseNamedTuple, types.VarArg(types.Any))(
            functools.partial(_call_method, function.__name__)
        )
    METHODS.add(function)


def _method_of(record: Any, name: str) -> Any:
    found = getattr(record.instance_class, name, None)
    function = getattr(found, "py_func", found)
    return types.Dispatcher(_part(function)) if callable(function) and function in METHODS else None


def _call_method(name: str, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    call = context.get_function(_method_of(signature.args[0], name), signature)
    context.add_linking_libs(call.libs)
    return call(builder, args)


@infer_getattr
class _Methods(AttributeTemplate):
    key = types.BaseNamedTuple

    def generic_resolve(self, record: Any, name: str) -> Any:
        if (callee := _method_of(record, name)) is None:
            return None

        class Call(AbstractTemplate):
            key = types.BaseNamedTuple, name

            def generic(self, args: Any, kws: Any) -> Any:
                return callee.get_call_type(self.context, (record, *args), kws).as_method()

        return types.BoundFunction(Call, record)
