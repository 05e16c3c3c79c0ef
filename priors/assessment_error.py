"""The error between assessments, where a stock's own history is not given."""


def default_sigma(region: str | None) -> tuple[float, str]:
    if region == "alaska":
        return 0.37, "past assessments in alaska"
    return 0.46, "past US assessments, of all regions"
