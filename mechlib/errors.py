"""What mechlib raises, each a ValueError whose message names the cause, and how it warns."""

__all__ = [
    "BucklingError",
    "FileError",
    "FlutterError",
    "InputError",
    "MechanismError",
    "MechlibError",
    "MechlibWarning",
    "NoSolutionError",
    "ReachError",
    "UndercutError",
]


class MechlibError(ValueError):
    """Base of every error that mechlib raises on purpose."""


class MechlibWarning(UserWarning):
    """A result rests on a guess, or on input that is probably wrong."""


class InputError(MechlibError):
    """A value that cannot be accepted."""


class FileError(InputError):
    """A file that cannot be read or written as asked."""


class MechanismError(InputError):
    """A linkage that is loose, over-constrained or drawn in a toggle position."""


class NoSolutionError(MechlibError):
    """Valid input for which no answer exists."""


class BucklingError(NoSolutionError):
    """The rod loses stability at `load_factor` times the load, a force of `force` newtons."""

    def __init__(self, message: str, load_factor: float = 0.0, force: float = 0.0) -> None:
        super().__init__(message)
        self.load_factor = load_factor
        self.force = force


class FlutterError(BucklingError):
    """A follower force of `force` newtons, `load_factor` times the load, makes the rod flutter."""


class UndercutError(NoSolutionError):
    """The roller is too large for the guide; `largest_radius` (m) would fit."""

    def __init__(self, message: str, largest_radius: float = 0.0) -> None:
        super().__init__(message)
        self.largest_radius = largest_radius


class ReachError(NoSolutionError):
    """A length is out of reach; `reach` is the (shortest, longest) that can be set, in m."""

    def __init__(self, message: str, reach: tuple[float, float] = (0.0, 0.0)) -> None:
        super().__init__(message)
        self.reach = reach
