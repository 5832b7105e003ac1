"""What must change in a saved project for its quote to stay as it was signed."""

from engine.project import Project


def migrated(project: Project) -> Project:
    """Format 1 had an investor pay for a replacement on the contract's last day. A quote saved so now says that."""
    saved = project.result
    if project.format > 1 or saved is None or saved.inputs_digest != project.digest():
        return project
    kept = _as_contracted(project)
    options = []
    for option in project.options:
        before = project.as_option(option)
        option = option.but(ppa=_as_contracted(before).ppa) if option.ppa else option
        is_pinned = option.inputs_digest == before.digest()
        options.append(option.but(inputs_digest=kept.as_option(option).digest()) if is_pinned else option)
    return kept.but(options=options, result=saved.but(inputs_digest=kept.digest()))


def _as_contracted(project: Project) -> Project:
    battery, term = project.battery, project.owner_years
    lives = [
        project.pv.inverter_life_years,
        *([battery.inverter_life_years, battery.replace_after_years] if battery else []),
    ]
    may_fall_due = any(life and term % life == 0 for life in lives) or bool(battery and battery.replace_at_health)
    if term < project.finance.years and may_fall_due and "hands_over_new" not in project.ppa.model_fields_set:
        return project.but(ppa=project.ppa.but(hands_over_new=True))
    return project
