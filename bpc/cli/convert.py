"""`bpc convert`: save an instance in the native format."""

from __future__ import annotations

from pathlib import Path

import click

import bpc
from bpc.cli.options import PATH, capacity_option, layout_option
from bpc.report.text import count
from instances.files import prepare_output
from instances.formats import native


@click.command("convert")
@click.argument("file", type=PATH)
@layout_option
@capacity_option
@click.option("--out", type=PATH, metavar="FILE", help="Where to write. Without it, stdout.")
def convert_command(
    file: Path, layout: Path | None, capacity: float | None, out: Path | None
) -> None:
    """Save the instance in FILE as native JSON."""
    instance = bpc.read(file, capacity=capacity, layout=layout)
    if out is not None and out.exists() and any(out.samefile(own) for own in (file, layout) if own):
        raise click.UsageError("--out would replace the input. Choose another path.")
    save_instance(instance, out)


def save_instance(instance: bpc.Instance, out: Path | None) -> None:
    if out is None:
        # As bytes: the file is UTF-8 whatever the terminal's encoding.
        click.echo(native.dump(instance).encode(), nl=False)
    else:
        prepare_output(out)
        bpc.write(instance, out)
        click.echo(f"Saved {count(len(instance.orders), 'order')} in {out}")
