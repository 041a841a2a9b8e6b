"""A way to compile the annealer in half the time.

Numba optimises every function, and makes machine code of it, together with all that it calls; and does so again for
each caller. Only the kernels are ever run, so for the functions below them both steps are left out. This reaches into
numba, and so only the process that fills the cache uses it.
"""

from typing import Any, ClassVar

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _ForLinkingOnly(JITCodeLibrary):  # type: ignore[misc]
    _final_module: Any

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        """The engine gets only the variables that numba writes each function's environment to."""
        whole = self._final_module
        variables = [str(variable) for variable in whole.global_variables if "NumbaEnv" in variable.name]
        self._final_module = self._variables = binding.parse_assembly("\n".join(variables))
        super()._finalize_final_module()
        self._final_module = whole


class InnerCompiler(Compiler):  # type: ignore[misc]
    takes_the_short_cut: ClassVar[bool] = False

    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        if self.takes_the_short_cut:
            library = _ForLinkingOnly(target.codegen(), "inner")
        super().__init__(typing, target, library, *others)
