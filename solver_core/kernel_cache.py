"""Where compiled kernels are kept. A cache that is damaged or cannot be written costs only time."""

import os
import pickle
import stat
import tempfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.core.runtime import rtsys


class _InTemporaryFolder(caching.InTreeCacheLocator):
    """For a read-only install whose user has no home."""

    def ensure_cache_path(self) -> None:
        own = Path(tempfile.gettempdir(), f"wardplan-kernels-{os.getuid()}")
        own.mkdir(mode=0o700, exist_ok=True)
        # What is read from it is run, so it must not be one that another user laid there.
        found = own.lstat()
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
            raise PermissionError(f"others can write to {own}")
        self._cache_path = str(own / self.get_suitable_cache_subpath(self._py_file))
        super().ensure_cache_path()


class _ReadOnly(caching.InTreeCacheLocator):
    """With nowhere to write, what was compiled beside the code at install time is still read."""

    def ensure_cache_path(self) -> None:
        pass


class _Places(caching.CompileResultCacheImpl):
    _locator_classes = [
        *caching.CompileResultCacheImpl._locator_classes,
        _InTemporaryFolder,
        _ReadOnly,
    ]


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


class _CheckedFiles(caching.IndexDataCacheFile):
    """A damaged file counts as missing. Machine code would load regardless, hence the checksum."""

    def _dump(self, obj: Any) -> bytes:
        content: bytes = super()._dump(obj)
        return content + _checksum(content)

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        content = stored[:-4]
        return pickle.loads(content) if content and stored[-4:] == _checksum(content) else None

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # Unpickling garbage can raise anything.
            # A new index numbers its files afresh, and must not come to name one of these.
            index = Path(self._index_path)
            for path in index.parent.glob(f"{index.stem}.*.nbc"):
                with suppress(OSError):
                    path.unlink()
            return {}


class KernelCache(caching.FunctionCache):
    _impl_class = _Places

    TRIED_ON = ((0, 68),)
    """The versions of numba on which machine code is loaded without first setting up the compiler,
    which takes longer than a small solve."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        if numba.version_info.short not in self.TRIED_ON:
            return super().load_overload(signature, context)
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)
