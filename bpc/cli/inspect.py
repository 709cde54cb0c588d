"""`bpc inspect`: say what was understood of a wave's files, without solving."""

import json
from collections.abc import Iterable
from pathlib import Path

import click

import bpc
from bpc.cli.options import PATH, example_option, json_option, read_instance, reading_options
from bpc.cli.output import prepare_outputs
from bpc.cli.program import tell
from bpc.plot import named_bins
from bpc.report.inspection import failure_to_dict, inspection_text, inspection_to_dict, tables_text
from instances.formats import Reading, source_files, survey_tables
from instances.tables.understanding import Understanding, recorded_tables, recorded_warnings
from instances.writing import write_bytes

_PICTURES = (".svg", ".png", ".pdf")


def _picture(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path is None or path.suffix.lower() in _PICTURES:
        return path
    if path.suffix[1:].isalpha() and not path.is_dir():
        raise click.BadParameter("give a folder, or a file that ends in .svg, .png or .pdf.")
    return path / "floor-plan.svg"


@click.command("inspect")
@click.argument("file", type=PATH, required=False)
@example_option
@reading_options
@click.option(
    "--out",
    type=PATH,
    metavar="PATH",
    callback=_picture,
    help="Draw the floor plan with its bins: as .svg, .png or .pdf, or into a folder.",
)
@json_option
def inspect_command(
    file: Path | None, example: bool, reading: Reading, out: Path | None, as_json: bool
) -> None:
    """Show how FILE is read: the role of each column, the rows left out, and the totals."""
    if file is None or example:
        understood = Understanding(read_instance(file, example, reading))
    else:
        understood = _survey(file, reading, as_json)
    if as_json:
        click.echo(json.dumps(inspection_to_dict(understood), indent=2))
    else:
        click.echo(inspection_text(understood))
    _warn(understood.warnings)
    if out:
        from bpc.report.figure import picture_of  # matplotlib is slow to load

        figure = named_bins(understood.instance)
        prepare_outputs([out], source_files(file, reading))
        write_bytes(out, picture_of(figure, out.suffix[1:].lower()))
        if not as_json:
            click.echo(f"\nSaved {out}")


def _survey(file: Path, reading: Reading, as_json: bool) -> Understanding:
    with recorded_tables() as tables, recorded_warnings() as warnings:
        try:
            return survey_tables(file, reading)
        except bpc.InputError as error:  # a column that was misread is its likeliest cause
            if as_json:
                click.echo(json.dumps(failure_to_dict(tables(), error), indent=2))
            elif text := tables_text(tables()):
                click.echo(f"{text}\n")
            _warn(warnings)
            raise


def _warn(warnings: Iterable[str]) -> None:
    """Once they are recorded, `logging` no longer prints them itself."""
    for warning in warnings:
        tell(warning)
