"""What mpegdc raises, and warns of."""


class MpegError(Exception):
    """The input cannot be used. The message is one line that names the cause."""


class UnsupportedError(MpegError):
    """The input is valid, but not something that mpegdc, or the chosen method, reads."""


class LimitError(MpegError):
    """The input is past one of the limits on size."""


class CancelledError(MpegError):
    """A progress callback asked to stop."""


class DamageWarning(UserWarning):
    """The recording is damaged. There is a result all the same, and its `damage` says where."""
