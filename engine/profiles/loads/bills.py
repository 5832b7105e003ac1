"""A load that is estimated from one to twelve monthly bills."""

from copy import deepcopy

import numpy as np

from engine.base.arrays import Floats
from engine.base.schema import first_day
from engine.base.text import joined, text
from engine.profiles import as_billed
from engine.profiles.bursts import in_bursts
from engine.profiles.calendar import Calendar, restep
from engine.profiles.drift import Drift, drifted, other_suns
from engine.profiles.from_bills import load_from_bills
from engine.profiles.lifelike import likely_load, possible_loads
from engine.profiles.loads.kind import LoadKind, lacks_clouds
from engine.profiles.lost_surplus import net_of_bills
from engine.profiles.net_load import existing_kwp
from engine.profiles.planned import planned_kw
from engine.profiles.profile import Profile
from engine.profiles.study_year import SiteYear
from engine.profiles.years import Years
from engine.project import Project
from engine.project.estimates import FromBills

FEW = 24  # made-up years. They are slow to make, so beyond this many each serves twice


class BillsLoad(LoadKind[FromBills]):
    is_metered = False
    own_kwh_heading = text("kWh on your bills")

    def study_year(self, project: Project) -> Profile:
        if not project.basis.is_lifelike:
            return load_from_bills(self._as_metered(project), project.tariff)
        return likely_load(self._as_metered(project), project.tariff, project.uses_power_as_a_home)

    def description(self) -> str:
        source = self.source
        kind, (start, end, _) = text(source.inputs()["site_kind"].choices[source.site_kind]), source.hours
        if source.air_conditioning:
            spec = source.inputs()["air_conditioning"]
            kind = joined([kind, joined([text(spec.label), text(spec.choices[source.air_conditioning])], ": ")], "; ")
        if source.is_usual:
            return text(
                "Estimated from a usual month's bill of {kwh:,.0f} kWh: {kind}", kwh=source.bills[0].total, kind=kind
            )
        return text(
            "Estimated from bills ({count} of 12 months): {kind}, {start}–{end}",
            count=len(source.bills),
            kind=kind,
            start=start,
            end=end,
        )

    def bills_note(self) -> str:
        return text("The bills before are those to expect at today's rates, in the mean of many years like yours.")

    def gaps_note(self) -> str:
        lacks_months = len(self.source.bills) < 12
        return text("A month with no bill of its own follows a typical Thai season.") if lacks_months else ""

    def caveat(self) -> str:
        return text(
            "We estimated your day from your bills. If you use less by day than we assumed, you will save less."
        )

    def own_kwh(self, calendar: Calendar) -> Floats:
        bills = [] if self.source.is_usual else self.source.bills
        given = {first_day(bill.month): bill.total for bill in bills}
        return np.array([given.get(month, np.nan) for month in calendar.months])

    def usual_bill(self, project: Project) -> float | None:
        return as_billed.usual_bill(self.source, project)

    def net_of_bought(self, project: Project, bought_kw: Floats, panels_kw: Floats, calendar: Calendar) -> Floats:
        return net_of_bills(bought_kw[None], panels_kw[None], self.source, project.tariff, calendar)[0]

    def made_up_years(
        self, project: Project, site: SiteYear, today: SiteYear, count: int, rng: np.random.Generator
    ) -> Years:
        if site.has_solar:
            return self._years_with_solar(project, site, count, rng)
        calendar, drift = site.calendar, Drift.of(site)
        billed = self._possible_loads(project, site, count, rng)
        if as_billed.meets_its_bills(self.source, project):
            # A copy of the generator makes the trial drift just as the years themselves are about to.
            trial = Years(site, drifted(billed, calendar, drift, deepcopy(rng)), np.zeros_like(billed))
            on_todays_tariff = trial.under(today) if project.switch_tariff else trial
            billed = billed * as_billed.monthly_scale(self.source, project, on_todays_tariff)[calendar.month]
        loads = drifted(self._whole_use(project, billed, np.zeros(1), calendar), calendar, drift, rng)
        return Years(site, np.ascontiguousarray(loads), other_suns(site, count, rng, lacks_clouds(project)))

    def _years_with_solar(self, project: Project, site: SiteYear, count: int, rng: np.random.Generator) -> Years:
        """The existing panels have each year's own sun."""
        suns = other_suns(site, count, rng, lacks_clouds(project))
        panels = existing_kwp(project.site) * suns
        use = self._whole_use(project, self._possible_loads(project, site, count, rng), panels, site.calendar)
        return Years(site, np.ascontiguousarray(drifted(use, site.calendar, Drift.of(site), rng) - panels), suns)

    def _possible_loads(self, project: Project, site: SiteYear, count: int, rng: np.random.Generator) -> Floats:
        """[count, steps] of sites that would all have had these bills."""
        calendar, distinct = site.calendar, count if count <= FEW else count // 2
        loads = possible_loads(self._as_metered(project), project.tariff, distinct, rng, project.uses_power_as_a_home)
        step_minutes = calendar.step_minutes * len(calendar.period) // loads.shape[1]
        loads = restep(loads.ravel(), step_minutes, calendar.step_minutes).reshape(len(loads), -1)
        return in_bursts(loads, site, rng)[np.arange(count) % len(loads)]

    def _whole_use(self, project: Project, billed_kw: Floats, panels_kw: Floats, calendar: Calendar) -> Floats:
        """[rows, steps] what was billed, with what existing panels supplied and with the planned loads."""
        site, use = project.site, billed_kw
        if site.existing_solar and site.existing_solar.load_is == "import":
            use = net_of_bills(billed_kw, panels_kw, self.source, project.tariff, calendar) + panels_kw
        return use + planned_kw(site.planned_loads, use, calendar) if site.planned_loads else use

    def _as_metered(self, project: Project) -> FromBills:
        """A meter on the transformer's low side reads less than is billed."""
        site = project.site
        if not site.metered_on_the_low_side:
            return self.source
        return self.source.but(bills=[each.scaled(1 / site.billed_per_metered) for each in self.source.bills])
