"""What the free text beside a series says: its measure, its unit and its region."""

import re
from functools import cache

from melsy.tables.names import tonnes_in
from posteriors.assessments.records import OFL, Measure, Unit
from priors.errors import InputError
from priors.regions import region_named

SURVEY = "survey index"
RATIO = "ratio"
NOT_BIOMASS = "not biomass"

_SURVEY = (
    r"survey|\bindex|indices|indicator|\b[cl]pue\b|per unit effort|swept|\buw ?tv\b|\btv\b"
    r"|random effects|(moving|running|year) average"
)
_PER_EFFORT = r"/|\bper\b|\b(tow|haul|hooks?|hr?|hour)\b"
_RATIO = r"\b(ss)?b ?/|/ ?(ss)?b|\bratio\b|depletion|\brelative\b(?! reproductive)"
_OTHER = r"^recruit|^catch|^landings|^discards|^fmort|^f$|^fbar|fishing (mortality|pressure)"
# The first that matches is taken, so the narrower come first.
_KINDS = {
    OFL: r"\bofl\b|overfishing (limit|level)",
    "gonad weight": r"gonad",
    "spawning stock": r"spawn|\bssb\b|mature|\bmmb\b|reproductive|fecundity|eggs|oocytes|parents",
    "exploitable biomass": r"exploitable|fishable|vulnerable|legal|harvestable",
    "biomass of all ages": r"total|summary|biomass|\btsb\b",
}
_SEXES = {
    "both": r"\bmales? (and )?females?|\bfemales? (and )?males?|both sexes|combined|total mature",
    "female": r"\bfemale",
    "male": r"\bmale|\bmmb\b",
}
_WEIGHTS = {
    "lb": r"\b(lbs?|pounds?)\b",
    "kg": r"\b(kgs?|kilograms?)\b",
    "kt": r"\b(kt|kmt|kilotonnes?)\b",
    "t": r"\b(t|mt|tons?|tonnes?)\b",
}
_NUMBERS = r"\b(numbers?|eggs|pups|fish|individuals|larvae|recruits|n|ne\d+|thousands|millions)\b"
_UNSPECIFIC = ("stock size", "abundance")  # ICES's and Stock SMART's names for any measure
_MULTIPLES = {"thousand": 1e3, "million": 1e6, "billion": 1e9, "trillion": 1e12}
_COUNCILS = {
    "alaska": ("NPFMC", "IPHC"),
    "us-northeast": ("NEFMC", "MAFMC", "ASMFC"),
    "us-southeast": ("SAFMC", "GMFMC", "GFMC", "CFMC"),
    "us-west-coast": ("PFMC",),
}


@cache
def unfit(description: str, unit: str) -> str | None:
    """Why such a series cannot show an assessment's error of scale; None if it can."""
    words, per = _words(description), _words(unit)
    if re.search(_OTHER, words):
        return NOT_BIOMASS
    if re.search(_SURVEY, words):
        return SURVEY
    if re.search(_RATIO, words) or re.search(rf"{_RATIO}|^(rate|relative|percent|%)$", per):
        return RATIO
    is_a_rate = re.search(_PER_EFFORT, per) and not re.search(r"(/|per) ?(y|yr|year)$", per)
    return SURVEY if is_a_rate else None


def is_another_quantity(metric: str) -> bool:
    """Whether one of Stock SMART's parameters is catch, F, recruitment or an index."""
    return bool(re.search(rf"{_OTHER}|^index$", _words(metric)))


@cache
def measure_of(description: str) -> Measure:
    """One measure goes by many names, so only the words that tell measures apart are kept."""
    words = _words(description)
    kind = _first(_KINDS, words) or ("" if words in _UNSPECIFIC else words)
    ages = re.search(r"(\d+) ?\+", words) if kind != "spawning stock" else None
    return Measure(kind, _first(_SEXES, words), ages[1] if ages else "")


@cache
def unit_of(label: str) -> Unit:
    """A weight, a number, or some other unit, which agrees only with itself."""
    words = _words(re.sub(r"(?<=\d),(?=\d{3})", "", label))
    if weight := _first(_WEIGHTS, words):
        part = "".join(re.findall(r"meat|gutted", words))
        return Unit(f"{part} weight".strip(), _multiple(words) * (tonnes_in(weight) or 1), label)
    if re.search(_NUMBERS, words):
        return Unit("number", _multiple(words), label)
    return Unit(words, 1.0, label)


@cache
def group_of(label: str) -> str:
    """A region's name, for a region or its councils. Any other label is a group as it stands."""
    councils = set(re.findall(r"\w+", label.upper()))
    regions = [region for region, own in _COUNCILS.items() if councils.intersection(own)]
    try:
        return regions[0] if len(regions) == 1 else region_named(label).name
    except InputError:
        return label


def _multiple(words: str) -> float:
    """The 1000 in `thousand t`, `mt x 1000`, `'000 t`, `1E3 t`, `10^3 t` and ICES's `NE3`."""
    if power := re.search(r"\b(?:1e|ne|10\^) ?\+?(\d\d?)\b", words):
        return 10.0 ** int(power[1])
    if times := re.search(r"\bx ?([1-9]\d{0,15})\b", words):
        return float(times[1])
    if zeros := re.search(r"(?<!\d)1?(0{2,15})(?!\d)", words):
        return 10.0 ** len(zeros[1])
    return next((size for word, size in _MULTIPLES.items() if word in words), 1.0)


def _first(patterns: dict[str, str], words: str) -> str:
    return next((name for name, pattern in patterns.items() if re.search(pattern, words)), "")


def _words(text: str) -> str:
    return " ".join(re.sub(r"[-_,.;()&]|(?<![\d ]) ?\+", " ", text.casefold()).split())
