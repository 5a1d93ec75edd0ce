"""What public results share, for a notebook. `reports/notebook.py` says what each one shows.

Its imports wait until a user asks, so the layers that define results still know no words.
"""

from typing import Any


class Brief:
    """Its repr is a line or two, however much it holds. A dataclass needs `repr=False`."""

    def __repr__(self) -> str:
        from .reports.notebook import summary

        return summary(self)


class Tabular(Brief):
    def to_frame(self) -> Any:
        """A pandas DataFrame, with the columns that the command's `--out` writes."""
        from .reports.notebook import frame

        return frame(self)
