"""What public results share, for a notebook.

`reports/notebook.py` registers what each one shows, so the layers that define them know no words.
"""

from functools import singledispatch
from typing import Any


@singledispatch
def summary(result: object) -> str:
    return object.__repr__(result)


@singledispatch
def frame(result: object) -> Any:
    raise TypeError(type(result))


@singledispatch
def document(result: object, study: Any) -> bytes | None:
    return None


class Brief:
    """Its repr is a line or two, however much it holds. A dataclass needs `repr=False`."""

    def __repr__(self) -> str:
        return summary(self)


class Tabular(Brief):
    def to_frame(self) -> Any:
        """A pandas DataFrame, with the columns that the command's `--out` writes."""
        return frame(self)
