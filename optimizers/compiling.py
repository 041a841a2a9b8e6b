"""Compiled code, and its cache.

Compiling the annealer takes longer than a usual time limit, so another process does it, once per installation, while
the search goes on without. That process alone writes the cache, and ends by listing the files with their checksums. A
cache that differs from its list, or was made from other sources, is never read, and is built again.

The compiler outlives a program that ends in order, or short runs would never fill the cache. It ends with one that is
killed.
"""

import atexit
import hashlib
import os
import secrets
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core.caching import FunctionCache
from numba.misc.appdirs import user_cache_dir

from sawtwin.optimizers.linking import InnerCompiler
from sawtwin.optimizers.processes import APART

_Function = TypeVar("_Function", bound=Callable[..., object])
#: Kernels allocate nothing, so they need not count references, which would take a third of their time.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_HERE = Path(__file__).parent
LISTING = "complete"
#: With this argument the compiler ends when its stdin does, unless it was first told to go on.
TIED = "--tied"
#: Windows usually allows a path 260 characters, of which the cache's folders and numba's files take up to 160.
_LONGEST_PLACE = 100 if sys.platform == "win32" else sys.maxsize


def kernel(function: _Function) -> _Function:
    """Compiles a function that Python calls. Other threads run meanwhile."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if CACHE.folder:
        dispatcher._cache = _KernelCache(function, CACHE.folder)
    return cast(_Function, dispatcher)


def compiled(function: _Function) -> _Function:
    """Compiles a function that only kernels call."""
    dispatcher = numba.njit(no_cpython_wrapper=True, no_rewrites=True, pipeline_class=InnerCompiler, **_OPTIONS)(
        function
    )
    # Numba would compile it once more for every constant that it is called with.
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template_for(tuple(map(numba.types.unliteral, types)), named)
    return cast(_Function, dispatcher)


class _KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., object], folder: Path) -> None:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = usual

    def load_overload(self, *arguments: Any) -> Any:
        with suppress(Exception):  # The files may go between the check and their use.
            return super().load_overload(*arguments) if CACHE.is_complete() else None

    def save_overload(self, *arguments: Any) -> None:
        if CACHE.is_being_written:
            super().save_overload(*arguments)


class _Cache:
    def __init__(self) -> None:
        #: None where there is nowhere to write.
        self.folder = next(_writable_folders(), None)
        self.is_being_written = False
        self._is_complete = False
        self._compiler: subprocess.Popen[bytes] | None = None
        self._starting = Lock()

    def listing(self) -> str:
        files = sorted(self.folder.glob("*/*.nb?")) if self.folder else []
        return "".join(f"{zlib.crc32(file.read_bytes())} {file.name}\n" for file in files)

    def is_complete(self) -> bool:
        if self.folder and not self._is_complete:
            with suppress(OSError, ValueError):
                self._is_complete = (self.folder / LISTING).read_text(encoding="utf-8") == self.listing() != ""
        return self._is_complete

    def is_ready(self) -> bool:
        """Whether to call the large kernels now. The first call starts the compiler, if it is needed.

        Where no other process can fill a cache, they are compiled on their first use instead.
        """
        with self._starting:
            if self.is_complete() or not self.folder:
                return True
            try:
                self._compiler = self._compiler or _start_compiler()
            except OSError:
                return True
            return self._compiler.poll() is not None


def _start_compiler() -> subprocess.Popen[bytes]:
    quiet, command = subprocess.DEVNULL, [sys.executable, "-P", "-m", f"{__package__}.warm_up", TIED]
    compiler = subprocess.Popen(
        command,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=quiet,
        stderr=quiet,
        start_new_session=True,
        creationflags=APART,
    )
    atexit.register(_let_go_on, compiler)
    return compiler


def _let_go_on(compiler: subprocess.Popen[bytes]) -> None:
    if compiler.stdin:
        with suppress(OSError), compiler.stdin as pipe:
            pipe.write(b"\n")


def _writable_folders() -> Iterator[Path]:
    """A folder's name tells the installation, and then everything that the machine code depends on."""
    user = os.getuid() if hasattr(os, "getuid") else None
    places: list[Callable[[], str | Path]] = [
        lambda: numba.config.CACHE_DIR or _HERE / "__pycache__",
        lambda: user_cache_dir("sawtwin", appauthor=False),
        lambda: Path(tempfile.gettempdir(), f"sawtwin-{user}"),
    ]
    for place in places:
        with suppress(OSError):
            if len(str(parent := Path(place()))) > _LONGEST_PLACE:
                continue
            parent.mkdir(mode=0o755, parents=True, exist_ok=True)
            # The cache holds code to run, so a folder that another user made will not do.
            if user in (None, parent.stat().st_uid):
                (folder := parent / f"kernels-{_digest(str(_HERE), sys.version)}-{_sources()}").mkdir(exist_ok=True)
                # On Windows, `tempfile` tries name after name for hours in a folder that it may not write to.
                (trial := folder / secrets.token_hex(8)).touch()
                trial.unlink()
                yield folder


@cache
def _sources() -> str:
    """Numba looks only at a kernel's own file, though its callees and its records' types lie in others."""
    files = [Path(__file__), _HERE / "tuning.py", *sorted(_HERE.glob("*/kernels.py"))]
    files += sorted(_HERE.glob("**/kernel/*.py"))
    machine = numba.__version__, binding.get_host_cpu_name(), str(sorted(binding.get_host_cpu_features().items()))
    return _digest(*machine, *(f"{file.stat().st_mtime} {file.read_text(encoding='utf-8')}" for file in files))


def _digest(*texts: str) -> str:
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:8]


CACHE = _Cache()
