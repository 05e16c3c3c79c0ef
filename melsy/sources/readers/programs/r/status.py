"""Naming a status that a fit holds, and that advice did not use."""

import re
from collections.abc import Sequence

from melsy.options import Options
from posteriors.draws import Draws
from priors.findings import Finding

# B_Bmsy, BtoBmsy[66], log_SSB_SSBmsy, Bcur_Bmsy, Bratio, status[3]
_STATUS = re.compile(r"(log|ln)?(s{0,2}b[a-z]{0,7}bmsy|bratio|status)\d*")


def with_status_named(draws: Draws, held: Sequence[str], options: Options) -> Draws:
    found = [name for name in held if _STATUS.fullmatch(re.sub(r"[\W_]", "", name.lower()))]
    if not found or "status" in draws or options.status is not None:
        return draws
    if any(finding.code == "status_not_used" for finding in draws.findings):
        return draws  # that one already asks for --status
    stem = re.sub(r"(\[.*|\.\d+)$", "", found[-1])
    return draws.with_warnings(
        Finding.warning(
            "status_not_used",
            f"{stem} looks like a status, and was not used, since its year and meaning are not "
            "known. Give the advice year's B/B_MSY, not its log, with --status.",
        )
    )
