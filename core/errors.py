"""The one error that users see."""

from collections.abc import Sequence


class InputError(Exception):
    """Something the user can put right. Each problem is one plain sentence."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems
        self.parts: tuple[InputError, ...] = ()  # the errors that this one joins, if any

    def bare(self) -> "InputError":
        """A copy with no traceback, which would keep alive all that was being read."""
        error = type(self).__new__(type(self), *self.args)
        vars(error).update(vars(self), parts=tuple(part.bare() for part in self.parts))
        return error


def raise_together(errors: Sequence[InputError]) -> None:
    """Several files' problems at once. Each error keeps its class and its data."""
    if len(errors) == 1:
        raise errors[0]
    if errors:
        joined = InputError(*(problem for error in errors for problem in error.problems))
        joined.parts = tuple(part for error in errors for part in error.parts or [error])
        raise joined


class GridChangedError(InputError):
    """A build replaced the file while it was in use."""


def not_loaded(file: str, error: ImportError) -> InputError:
    return InputError(
        f"{file} may be sound, but the library {error.name or 'that reads it'} did not load "
        f"({error}). Install reconfig39 again, or give the file as CSV."
    )
