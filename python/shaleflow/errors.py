"""What the package raises and warns with."""


class Error(RuntimeError):
    """A mistake in the input, or a failed run. The text is the program's own message.

    `log` is all that the program printed, and `returncode` its exit status, if it was started.
    """

    def __init__(self, message: str, log: str = "", returncode: int | None = None) -> None:
        super().__init__(message)
        self.log = log
        self.returncode = returncode


class ResultWarning(UserWarning):
    """A reason to doubt a result."""
