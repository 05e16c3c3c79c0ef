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
    "flathead-sole": Example(
        "Eastern Bering Sea flathead sole, with the model and priors of Thompson (1996)",
        ("flathead_sole.toml", "flathead_sole.csv"),
    ),
    "simulated-stock": Example(
        "Simulated: the catch-driven model with a survey and a CPUE index",
        ("simulated_stock.toml", "simulated_stock.csv"),
    ),
    "groundfish-2009": Example(
        "Life histories and buffers of 24 Alaska groundfish stocks, from Thompson (2009)",
        ("groundfish_2009.csv",),
    ),
    "halibut-quota": Example(
        "For melsy value: the Pacific halibut quota rule of Berck and Johns (1985)",
        ("halibut_quota.toml",),
    ),
}


def files(name: str) -> list[Path]:
    check_choice("example", name, EXAMPLES)
    return [Path(__file__).parent / file for file in EXAMPLES[name].files]


def main_file(name: str) -> Path:
    return files(name)[0]
