"""`osa verify`."""

from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format


def verify(
    instance: o.InstanceFilter = None,
    algorithm: o.AlgorithmFilter = None,
    campaign: o.CampaignFilter = None,
    param: o.ParamFilter = None,
    feasible: o.FeasibleFilter = False,
    replay: Annotated[
        bool, typer.Option("--replay", help="Also make each run again, and demand the same result.")
    ] = False,
    allow_code: Annotated[
        bool,
        typer.Option(
            "--allow-code",
            help="Let --replay run Python code and programs that the database names.",
        ),
    ] = False,
    jobs: o.JobsOption = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Rescore stored runs, and list any that are wrong."""
    from osa_runner.campaign.audit import FAULT_COLUMNS, audit
    from osa_runner.cli.output import note, print_rows

    filters = o.filters_of(instance, algorithm, campaign, param, feasible)
    found = audit(db, filters, replay=replay, allow_code=allow_code, jobs=jobs)
    if found.faults or format != Format.TABLE:
        print_rows(found.faults, FAULT_COLUMNS, format)
    for text in found.notes:
        note(text)
    replayed = f", replayed: {found.replayed:,}" if replay else ""
    note(f"Runs checked: {found.checked:,}{replayed}. Faults: {len(found.faults):,}.")
    if found.faults:
        raise typer.Exit(1)
