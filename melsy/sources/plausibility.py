"""One check of plausibility, for every source and command. Each warning gives the likely cause."""

from priors.findings import Finding

MOST_STATUS, LEAST_STATUS = 10, 0.002
MOST_RATE = 5  # it would take over 99% of the stock in a year
TYPED_STATUS = "If that is a percentage or a biomass, give biomass over B_MSY with --status."
OTHER_UNITS = "The biomass and its reference point are likely to be in different units: check both."
TYPED_RATE = "If that is a percentage, write 25% as 0.25."
OTHER_QUANTITY = (
    "It may be a multiplier of effort, a catch or a percentage: check what the model's code means "
    "by it, or name another with --column."
)


def recruits_in_other_units(name: str, recruitment: float, youngest: float) -> str:
    return (
        f"In {name}, recruitment averages {recruitment:,.6g} and the first age numbers "
        f"{youngest:,.6g}. They are likely to be in different units, such as millions and "
        "thousands: write both in the same."
    )


def status_doubts(status: float | None, cause: str) -> list[Finding]:
    if not status or LEAST_STATUS <= status <= MOST_STATUS:
        return []
    size = f"{status:,.0f}" if status > 100 else f"{status:.3g}"
    return [
        Finding.serious(
            "odd_input",
            f"The status is {size} times its reference, which is hardly possible. {cause}",
        )
    ]


def rate_doubts(name: str, rate: float | None, cause: str) -> list[Finding]:
    if rate is None or rate <= MOST_RATE:
        return []
    return [
        Finding.serious("odd_input", f"{name} is {rate:,.4g}, which is no fishing rate. {cause}")
    ]
