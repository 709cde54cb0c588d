"""The `bpc` command. Each subcommand has a file of its own."""

import atexit
import gc

import click

import bpc
from bpc.cli.bench import bench_command
from bpc.cli.blocking import blocking_command
from bpc.cli.check import check_command
from bpc.cli.compare import compare_command
from bpc.cli.convert import convert_command
from bpc.cli.deliver import deliver_command
from bpc.cli.generate import generate_command
from bpc.cli.inspect import inspect_command
from bpc.cli.program import Program
from bpc.cli.replay import replay_command
from bpc.cli.route import route_command
from bpc.cli.routing_table import routing_table_command
from bpc.cli.schedule import schedule_command
from bpc.cli.solve import solve_command


@click.group(
    "bpc",
    cls=Program,
    commands=[
        solve_command,
        inspect_command,
        route_command,
        check_command,
        compare_command,
        schedule_command,
        blocking_command,
        deliver_command,
        generate_command,
        convert_command,
        bench_command,
        replay_command,
        routing_table_command,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(bpc.__version__, message="bpc (jobprp) %(version)s")
def main() -> None:
    """Batch orders and route pickers jointly, with a proof of how good the plan is.

    Start with: bpc solve --example
    """
    atexit.register(gc.freeze)  # spares a last collection over all that numba has loaded
