"""Tier 1 advice for one stock. Its summary is the text of the report's first page."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from decision.advice.budget import BudgetRow
from decision.advice.regions import RegionEffect
from decision.advice.scenarios import YEARS, Scenario
from decision.advice.targets import BufferParts, Target
from decision.aversion.aversions import Implied
from decision.limits.size_error import extra_error, row_of
from decision.limits.standing import Standing
from decision.limits.tier_one import Tier1
from melsy.results.base import Result
from melsy.results.budget import ara_words, budget_grid, budget_note, budget_sentence
from melsy.results.scenarios import scenario_grid, scenario_note
from melsy.results.targets import IN_F, aversion_name, parts_sentence, target_figures
from melsy.text.digits import amount, as_given, chance, interval, number, percent, plus_minus
from melsy.text.notes import describe, model_note, priors_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary, titled
from posteriors.diagnostics import Diagnostics
from posteriors.draws import Draws, Rate
from priors.regions import WORLD

_RATE_NOTES = {
    "fraction": "F is the fraction of start-of-year biomass caught.",
    "instantaneous": "F is an instantaneous rate, and becomes a catch by Baranov's equation.",
    "continuous": (
        "F is catch over the year's mean biomass, and becomes a catch by fishing at it for a "
        "year while the stock grows along its production curve. M plays no part."
    ),
    None: "The source does not say whether F is a fraction or instantaneous.",
}
_STOCK = {
    "status": "Status (B/B_MSY)",
    "biomass": "Biomass",
    "bmsy": "B_MSY",
    "fmsy": "F_MSY",
    "msy": "MSY",
}
_LINE = ("", "Mean F_MSY", "× Cut", "= F", "× Biomass", "= Catch", "Buffer", "P*")


@dataclass(frozen=True, kw_only=True, repr=False)
class Advice(Result, Standing, Tier1):
    """Tier 1 advice for one stock, with what it rests on.

    `p_star_ofl` is the chance that the max ABC exceeds the true OFL, and `p_star` the chance that
    the harmonic mean exceeds F_MSY. `scenarios_need` says why those have no later status.
    """

    stock: str | None
    year: int | None
    rate: Rate | None
    units: str | None
    extra_cv: float | None
    buffer_parts: BufferParts
    p_star: float
    p_star_ofl: float
    optimum: Target
    implied: Implied
    scenarios: tuple[Scenario, ...]
    scenarios_need: str | None
    point_estimates: Mapping[str, float]
    diagnostics: Diagnostics
    source: Mapping[str, Any]
    draws: Draws = field(metadata=NOT_IN_JSON)
    shows_optimum: bool = field(default=False, metadata=NOT_IN_JSON)
    is_closed: bool = field(default=False, metadata=NOT_IN_JSON)
    region: RegionEffect | None = None
    uncertainty: tuple[BudgetRow, ...] = ()

    def shown(self, name: str) -> str:
        """One figure, to the digits that its error supports."""
        if name == "last_catch" and self.last_catch is not None:
            return as_given(self.last_catch)
        if name in ("msy", "bmsy", "fmsy"):
            return number(self.fmsy.geometric if name == "fmsy" else getattr(self, name), digits=3)
        if name == "status":
            return number(self.status, self.mcse[name], digits=3)
        if name == "ofl":  # every catch on a page is rounded alike, so that none shows two ways
            return number(self.ofl, self.mcse["max_abc"] or self.mcse["ofl"])
        style = percent if name == "buffer" else number
        return style(getattr(self, name), self.mcse.get(name))

    warnings: tuple[str, ...] = ()  # in the JSON, as in Tier1

    def summary(self) -> Summary:
        top = self.headline()
        if not self.uncertainty:
            return top
        grids = [*top.grids[:2], budget_grid(self.uncertainty), *top.grids[2:]]
        notes = [top.notes[0], budget_note(self.uncertainty, self.draws), *top.notes[1:]]
        return replace(top, grids=grids, notes=notes)

    def headline(self) -> Summary:
        grids = [self._stock_grid(), self._line_grid()]
        if self.scenarios:
            grids.append(scenario_grid(self.scenarios, self.draws, YEARS, self.mcse["max_abc"]))
        return Summary(
            titled(self.stock or "Stock", f"Tier {self.tier} advice", self._sure_year),
            "\n".join(filter(None, [self._sentence(), self._status_and_risk()])),
            grids,
            [self.buffer_note(), " ".join(self._meanings()), " ".join(self._grounds())],
        )

    def buffer_note(self) -> str:
        implied, best = self.implied, self.optimum
        sentences, row = [], row_of(self.draws)
        if not self.uncertainty or row != self.uncertainty[-1].row:
            ara = ara_words(implied.ara, implied.ara_mcse)
            sentences += [parts_sentence(self.buffer_parts, row), f"That implies {ara}."]
        if self.uncertainty:
            sentences.append(budget_sentence(self.uncertainty, self.buffer))
        if self.ofl and self.rate != "fraction":
            sentences.append(IN_F)
        if self.extra_cv:
            sentences.append(
                f"These figures and P* allow for {extra_error(self.extra_cv)}. Tier 1's OFL and "
                "ABC do not."
            )
        if best.bound_by:
            bound = "binds" if best.bound_by == "p_star" else "does not bind: the aversion decides"
            sentences.append(f"The cap on P* {bound}.")
        return " ".join(sentences)

    def model_note(self) -> str:
        return model_note(self.optimum.model, self.optimum.includes)

    @property
    def _sure_year(self) -> int | None:
        return None if self.source.get("is_undated") else self.year

    def _sentence(self) -> str:
        when = f"In {self._sure_year}, " if self._sure_year else ""
        if self.year != self._sure_year:
            when = "In the first year after the assessment, "
        abc, ofl, last = (
            amount(self.shown(x), self.units) for x in ("max_abc", "ofl", "last_catch")
        )
        beside = "" if self.last_catch is None else f" and a last catch of {last}"
        if self.tier == "1c":
            said = (
                f"at a status of {self.shown('status')}, the rule allows no fishing: both the "
                "overfishing limit (OFL) and the acceptable biological catch (ABC) are 0"
            )
            said += "" if self.last_catch is None else f", against a last catch of {last}"
        elif self.ofl is None:
            said = (
                f"fish at an F of at most {self.shown('f_abc')} for the acceptable biological "
                f"catch (ABC), against {self.shown('f_ofl')} for the overfishing limit "
                f"(OFL){beside}"
            )
        else:
            said = (
                f"catch at most {abc}, the maximum acceptable biological catch (ABC), against an "
                f"overfishing limit (OFL) of {ofl}{beside}"
            )
        return f"{when}{said}." if when else f"{said[0].upper()}{said[1:]}."

    def _status_and_risk(self) -> str:
        said = []
        if self.status is None:
            said.append("The stock's status is not known, so no cut is made for it.")
        else:
            said.append(
                f"The stock is at {self.shown('status')} times B_MSY, the biomass that gives the "
                f"greatest long-run yield."
            )
        if self.chance_below_bmsy is not None:
            said.append(f"The chance that it is below B_MSY is {chance(self.chance_below_bmsy)}.")
        if not self.is_closed and self.tier != "1c":
            said.append(
                f"The chance that the max ABC exceeds the true OFL (P*) is {self.p_star_ofl:.2f}."
            )
        return " ".join(said)

    def main_doubt(self) -> str:
        """For advice with no warning: what the data left to the priors, or else its own error."""
        for finding in self.findings:
            if finding.code in ("size_from_prior", "fmsy_from_prior"):
                return finding.text
        if ends := self.intervals.get("ofl"):
            span = amount(interval(ends), self.units)
            return f"The true OFL is uncertain: its 90% interval is {span}."
        if ends := self.intervals.get("fmsy"):
            return f"F_MSY is uncertain: its 90% interval is {interval(ends)}."
        return ""

    def _stock_grid(self) -> Grid:
        rows = []
        for name, label in _STOCK.items():
            if getattr(self, name) is not None:
                units = self.units if name in ("biomass", "bmsy", "msy") else None
                ends = self.intervals.get(name)
                rows.append(
                    (f"{label} ({units})" if units else label, self.shown(name), interval(ends))
                )
        if self.chance_below_bmsy is not None:
            rows.insert(1, ("Chance below B_MSY", chance(self.chance_below_bmsy), ""))
        if shape := self.estimated_shape:
            n, peak = (number(x, digits=2) for x in (shape.n, shape.bmsy_over_k))
            rows.append((f"B_MSY/k, at shape {n}", peak, interval(shape.bmsy_over_k_interval)))
        title = (
            f"The stock{f' at the start of {self.year}' if self.year and self.draws.fit else ''}"
        )
        return Grid(title, ("", "Geometric mean", "90% interval"), rows)

    def _line_grid(self) -> Grid:
        def row(label: str, mean: float | None, rate: str, catch: str, *rest: str) -> list[str]:
            has_tonnes = self.ofl is not None
            full = number(mean, self.fmsy.harmonic_mcse) if mean else ""
            cut = "1" if self.cut == 1 else number(self.cut, digits=3)
            sizes = (self.shown("biomass"), catch) if has_tonnes else ("", "")
            return [label, full, cut if mean else "", rate, *sizes, *rest]

        limit, target = (
            tuple(map(self.shown, pair)) for pair in (("f_ofl", "ofl"), ("f_abc", "max_abc"))
        )
        harmonic, best = None if self.is_closed else self.fmsy.harmonic, self.optimum
        buffer = "closed" if self.is_closed else self._beside(self.max_abc, self.shown("buffer"))
        rows = [
            row("OFL: arithmetic", self.fmsy.arithmetic, *limit, "", ""),
            row("max ABC: harmonic", harmonic, *target, buffer, f"{self.p_star_ofl:.2f}"),
        ]
        if self.shows_optimum and best.f_target is not None:
            label = best_basis(best)
            buffer = self._beside(best.catch, percent(best.buffer_from_ofl))
            figures = *target_figures(best, self.mcse["max_abc"]), buffer, f"{best.p_star_ofl:.2f}"
            rows.append(row(label[0].upper() + label[1:], None, *figures))
        header = _LINE if self.rate == "fraction" else (*_LINE[:4], "Biomass", "Catch", *_LINE[6:])
        return Grid("From F_MSY to the advice", header, rows)

    def _beside(self, catch: float | None, in_f: str) -> str:
        """A buffer that stands beside catches is in catch."""
        if self.rate == "fraction" or not (catch and self.ofl):
            return in_f
        return percent(1 - catch / self.ofl, self.mcse["buffer"])

    def _meanings(self) -> Iterator[str]:
        yield scenario_note(self.scenarios, YEARS)
        if self.scenarios and self.scenarios_need:
            yield "For next year's status and risks, melsy scenarios says what more it needs."
        yield _RATE_NOTES[self.rate]
        if self.ofl is not None and not self.units:
            yield "Catch and biomass are in the source's units: name them with --units."

    def _grounds(self) -> Iterator[str]:
        yield source_note(self.source)
        if self.draws.fit:
            record = self._region_note(), self.draws.fit.model.track_record
            yield from filter(None, (priors_note(self.source), *record))
        name = "f_abc" if self.max_abc is None else "max_abc"
        if error := plus_minus(self.mcse[name]):
            yield (
                f"The Monte Carlo error of the {'target F' if name == 'f_abc' else 'max ABC'} "
                f"is {error}:"
            )
        yield describe(self.diagnostics)

    def _region_note(self) -> str:
        if (region := self.region) is None:
            return ""
        if region.name == WORLD:
            return (
                "The figures allow for model error, with the world's assessed stocks as the guide "
                "to how hard a stock is fished: --region narrows that."
            )
        said = (
            f"The figures allow for model error, with {region.stocks} assessed stocks "
            f"(--region {region.name}) as the guide to how hard a stock is fished. They may not "
            "suit a bycatch species."
        )
        if region.world_max_abc is None or self.max_abc is None:
            return said
        world = amount(number(region.world_max_abc, digits=2), self.units)
        return f"{said} With the world's instead, the max ABC would be about {world}."


def best_basis(best: Target) -> str:
    return (
        "best, P* capped"
        if best.bound_by == "p_star"
        else f"best at {aversion_name(best.ara, best.rra)}"
    )
