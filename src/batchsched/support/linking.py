"""Sparing numba work on helpers that are only ever linked into a kernel.

Left alone, it optimises each helper and makes machine code of it, then does both again inside the
caller. This reaches into numba, so pyproject.toml allows only the versions that were tried.
"""

from typing import Any

import numba
from numba.core.compiler import Compiler
from numba.core.types import unliteral


class _OnlyLinked(Compiler):
    def define_pipelines(self) -> Any:
        library = self.state.targetctx.codegen().create_library(self.state.func_id.func_qualname)

        def set_aside() -> None:
            library._finalized = True
            library._get_module_for_linking()  # which keeps a copy for the callers
            library._finalized = False
            for function in library._final_module.functions:
                if not function.is_declaration:
                    function.linkage = "available_externally"  # gets no machine code

        library._optimize_final_module, self.state.library = set_aside, library
        return super().define_pipelines()


def helper(function: Any, **options: Any) -> Any:
    # A wrapper that lets Python call it would take longer to compile than the function itself.
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    if vars(numba.config)["DISABLE_JIT"]:
        return numba.njit(function, **options)
    dispatcher: Any = numba.njit(function, pipeline_class=_OnlyLinked, **options)
    # numba would also compile it anew for each constant that it is called with.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    return dispatcher
