"""What the three results share."""

from dataclasses import dataclass

from mechlib import verdict


@dataclass(frozen=True, eq=False, repr=False)
class Checked:
    """A part's checks. It prints as their table."""

    checks: tuple[verdict.Check, ...]

    @property
    def passes(self) -> bool:
        """Whether the part passes every check."""
        return not self.failed

    @property
    def failed(self) -> str:
        """The names of the checks that fail, between commas, as a sweep's `failed_checks`."""
        return verdict.failed(self.checks)

    def __repr__(self) -> str:
        return verdict._table(self.checks).markdown

    def _repr_markdown_(self) -> str:
        return repr(self)
