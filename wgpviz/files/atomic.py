"""Writing a file so that a crash or a full disk never leaves half of one."""

import os
import shutil
from contextlib import suppress
from uuid import uuid4

from wgpviz.files.source import PathLike, as_path
from wgpviz.model import InputError


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write beside the file, then swap. On any failure the old file is left as it was."""
    target = as_path(path).resolve()
    if os.path.exists(target) and not (target.is_file() and os.access(target, os.W_OK)):
        raise InputError(f"Cannot write {path}: it is a folder, a device or a read-only file.")
    draft = target.with_name(f".wgpviz-{uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except FileNotFoundError:
        raise InputError(f"Cannot write {path}: its folder does not exist.") from None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
