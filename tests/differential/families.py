"""The kinds of program. Only programs of one family share a build.

The optimiser reasons about a whole build. One program that spells out `__gc` would make it careful with all the
others, and so hide that it overlooks a finaliser whose name is computed.
"""

from dataclasses import dataclass
from enum import StrEnum

from versions import Version


class Subject(StrEnum):
    """What a program does besides upsetting guesses. Each but the first has a file of rules."""

    GUESSES = "guesses"
    LIFETIMES = "lifetimes"
    COPIES = "copies"
    REBINDING = "rebinding"
    NUMBERS = "numbers"
    ENVIRONMENTS = "environments"


class Route(StrEnum):
    """How a program comes by the functions and the events of its subject."""

    NAMED = "named"
    COMPUTED = "computed"
    DATA = "data"
    LOADED = "loaded"


@dataclass(frozen=True)
class Family:
    subject: Subject
    route: Route

    def __str__(self) -> str:
        return f"{self.subject}/{self.route}"


# Seeds take these in turn. Rebinding upvalues works only in a program that names the functions for it.
FAMILIES = (
    *[Family(Subject.GUESSES, Route.NAMED)] * 3,
    *(
        Family(subject, route)
        for subject in (Subject.LIFETIMES, Subject.COPIES)
        for route in Route.__members__.values()
    ),
    Family(Subject.REBINDING, Route.NAMED),
)
CLASSIC_FAMILIES = (
    *FAMILIES,
    *[Family(Subject.GUESSES, Route.NAMED)] * 2,
    *[Family(Subject.NUMBERS, Route.NAMED)] * 6,
    Family(Subject.ENVIRONMENTS, Route.NAMED),
    *(Family(Subject.ENVIRONMENTS, route) for route in Route.__members__.values()),
)


def families_of(version: Version) -> tuple[Family, ...]:
    return CLASSIC_FAMILIES if version.is_classic else FAMILIES


def family_of(seed: int, version: Version = Version.LUA54) -> Family:
    families = families_of(version)
    return families[seed % len(families)]
