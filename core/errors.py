"""The one error that users see."""


class InputError(Exception):
    """Something the user can put right. Each problem is one plain sentence."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems
