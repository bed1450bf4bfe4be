"""What a procedure found, and the reasons not to believe it."""

from dataclasses import dataclass, field


class ImplausibleError(Exception):
    """The evidence is too poor to fit at all. It is a failed check, not bad input."""


@dataclass(frozen=True)
class Point:
    label: str
    reference: float
    before: float  # what the unit made of it
    after: float  # what it will make of it with the new values

    @property
    def residual(self) -> float:
        return self.after - self.reference


@dataclass
class Fit:
    unit: str  # of the points
    points: list[Point] = field(default_factory=list)
    values: dict[str, int] = field(default_factory=dict)  # parameters, in the firmware's units
    objections: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def require(self, sound: bool, objection: str) -> None:
        if not sound:
            self.objections.append(objection)

    def require_factor(self, what: str, factor: float, most: float, advice: str) -> None:
        """`factor` is within the share `most` of 1."""
        self.require(
            abs(factor - 1) <= most,
            f"{what} is out by {100 * (factor - 1):+.1f} %, and the limit is {100 * most:g} %; {advice}",
        )

    def require_agreement(self, what: str, most: float, advice: str) -> None:
        """Every residual is within the share `most` of its reference."""
        worst = max(abs(point.residual) / point.reference for point in self.points)
        self.require(
            worst <= most,
            f"the {what} disagree with the fit by up to {100 * worst:.1f} %, "
            f"and the limit is {100 * most:g} %; {advice}",
        )
