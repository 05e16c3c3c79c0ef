"""The bundled examples."""

from dataclasses import dataclass
from pathlib import Path

from priors.errors import check_choice


@dataclass(frozen=True)
class Example:
    """`files` begins with the one that stands for the example as a SOURCE."""

    about: str
    files: tuple[str, ...]


EXAMPLES = {
    "bering-flathead": Example(
        "Eastern Bering Sea flathead sole, 1982 to 1995, fitted as melsy would for advice",
        ("bering_flathead.toml", "flathead_sole.csv"),
    ),
    "flathead-sole": Example(
        "Eastern Bering Sea flathead sole, with the model and priors of Thompson (1996)",
        ("flathead_sole.toml", "flathead_sole.csv"),
    ),
    "simulated-stock": Example(
        "Simulated: a survey and a CPUE index, with a known truth",
        ("simulated_stock.toml", "simulated_stock.csv"),
    ),
    "groundfish-2009": Example(
        "Life histories and buffers of 24 Alaska groundfish stocks, from Thompson (2009)",
        ("groundfish_2009.csv",),
    ),
    "simulated-specifications": Example(
        "Simulated, for melsy implied: a council's OFL and ABC for ten stocks over six years",
        ("simulated_specifications.csv",),
    ),
    "simulated-history": Example(
        "Simulated, for melsy history: past assessments of eight stocks, with a true sigma of 0.35",
        ("simulated_history.csv",),
    ),
    "halibut-quota": Example(
        "For melsy value: the Pacific halibut quota rule of Berck and Johns (1985)",
        ("halibut_quota.toml",),
    ),
    "vulnerability-2009": Example(
        "For melsy vulnerability: scores of Alaska groundfish, from Ormseth (2009)",
        ("vulnerability_2009.csv",),
    ),
    "simulated-attributes": Example(
        "Simulated, for melsy vulnerability: three stocks scored on 22 attributes",
        ("simulated_attributes.csv",),
    ),
    "simulated-index": Example(
        "Simulated, for melsy rebuild: catch and index, with replacement at relative F 400",
        ("simulated_index.csv",),
    ),
    "simulated-trips": Example(
        "Simulated, for melsy derby: a season's trips, in pounds and dollars",
        ("simulated_trips.csv",),
    ),
    "simulated-halibut": Example(
        "Simulated, for melsy halibut: a fishery with Berck and Johns's (1985) coefficients",
        ("simulated_halibut.csv",),
    ),
    "simulated-market": Example(
        "Simulated, for melsy prices: landings and prices of five groundfish",
        ("simulated_market.csv",),
    ),
    "nefmc-demand-a": Example(
        "For melsy prices --coefficients: model A of NEFMC Amendment 13, Appendix XVI",
        ("nefmc_demand_a.csv",),
    ),
    "nefmc-demand-b": Example(
        "For melsy prices --coefficients: its model B, with plaice apart",
        ("nefmc_demand_b.csv",),
    ),
}


def files(name: str) -> list[Path]:
    check_choice("example", name, EXAMPLES)
    return [Path(__file__).parent / file for file in EXAMPLES[name].files]


def main_file(name: str) -> Path:
    return files(name)[0]
