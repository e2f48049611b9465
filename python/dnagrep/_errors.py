"""The exceptions, and the class of the warnings."""

import errno
from typing import Optional


class Error(ValueError):
    """A pattern, an option or an input is wrong. The message gives the cause and the way out."""

    __module__ = "dnagrep"


class FileError(OSError, Error):
    """A file is missing, unreadable, cut short or corrupt.

    If it could not be opened, `errno` and `filename` are set, and the exception is also the
    FileNotFoundError, PermissionError, IsADirectoryError or NotADirectoryError that `open` raises.
    """

    __module__ = "dnagrep"

    def __str__(self) -> str:
        """The message names the file already, which OSError would do again."""
        return self.strerror or super().__str__()


class Note(UserWarning):
    """Tells of a guess or a rule that may be costing hits, and of the keyword that changes it."""

    __module__ = "dnagrep"


class MissingFileError(FileError, FileNotFoundError):
    pass


class ForbiddenFileError(FileError, PermissionError):
    pass


class FolderError(FileError, IsADirectoryError):
    pass


class NotAFolderError(FileError, NotADirectoryError):
    pass


BY_ERRNO = {
    errno.ENOENT: MissingFileError,
    errno.EACCES: ForbiddenFileError,
    errno.EPERM: ForbiddenFileError,
    errno.EISDIR: FolderError,
    errno.ENOTDIR: NotAFolderError,
}


def file_error(message: str, error_number: Optional[int], filename: Optional[str]) -> FileError:
    if not error_number:
        return FileError(message)
    return BY_ERRNO.get(error_number, FileError)(error_number, message, filename)
