"""The members of tar and zip archives, unpacked in memory and within the limit on bytes."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from ..errors import InputError, quoted
from ..runtime.limits import require_within_limit

_MAX_LISTED_NAMES = 5  # in a message
_ARCHIVE_SUFFIX = re.compile(r"(\.tar)?(\.t?gz)?$", re.IGNORECASE)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    """Turn what tarfile and zipfile raise, which has no common class, into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        raise InputError(
            "The archive is damaged or cut short. Save or download it again."
        ) from None


def listed_names(names: list[str]) -> str:
    """Return the first few names, in quotes, for a message."""
    listed = ", ".join(quoted(name, 60) for name in names[:_MAX_LISTED_NAMES])
    return f"{listed} and more" if len(names) > _MAX_LISTED_NAMES else listed


def zip_member_names(data: bytes) -> list[str]:
    """Return the names in a zip archive, or no names if the data is something else."""
    if not data.startswith(b"PK\x03\x04"):
        return []
    import zipfile

    with _reporting_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.namelist()


def unpack_zip(data: bytes) -> dict[str, bytes]:
    """Return the content of each member of a zip archive, by name."""
    import zipfile

    with _reporting_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        size = sum(member.file_size for member in members)
        require_within_limit("bytes", size, "its content is too large")
        contents = {}
        for member in members:
            # With other methods, zipfile does not stop at the size that it is asked for.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("The archive is not compressed with deflate. Save it again.")
            with archive.open(member) as stream:
                contents[member.filename] = stream.read(member.file_size + 1)
        return contents


def is_tar(data: bytes) -> bool:
    """True if the data begins as a tar archive does."""
    return data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]


def matrix_in_tar(data: bytes, archive_name: str) -> tuple[str, bytes, list[str]]:
    """Return the name and content of a tar archive's matrix, and sentences on what is left out."""
    import tarfile

    with _reporting_damage(), tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        members = {
            member.name: member
            for member in archive
            # macOS adds a hidden file beside each file.
            if member.isfile() and not PurePosixPath(member.name).name.startswith(".")
        }
        size = sum(member.size for member in members.values())
        require_within_limit("bytes", size, "its content is too large")
        name = _matrix_name(list(members), _ARCHIVE_SUFFIX.sub("", archive_name))
        stream = archive.extractfile(members.pop(name))
        assert stream is not None
        content = stream.read()
    dropped = [f"Left out the rest of the archive: {listed_names(list(members))}."]
    return name, content, dropped if members else []


def _matrix_name(names: list[str], archive_stem: str) -> str:
    """Return the file that is named like the archive, or else like its folder, or is alone."""
    paths = {name: PurePosixPath(name) for name in names}
    candidates = (
        [name for name, path in paths.items() if path.stem == archive_stem]
        or [name for name, path in paths.items() if path.stem == path.parent.name]
        or names
    )
    # Beside a Rutherford–Boeing file, SuiteSparse puts its notes in a .txt file of the same name.
    sparse_files = [name for name in candidates if paths[name].suffix in (".mtx", ".rb")]
    if len(sparse_files) == 1 and len({paths[name].stem for name in candidates}) == 1:
        return sparse_files[0]
    if len(candidates) == 1:
        return candidates[0]
    raise InputError(
        f"This tar archive holds {listed_names(names) or 'no files'}, and not one matrix that is "
        "named like it. Unpack it, and give the matrix file."
    )
