import io
from dataclasses import replace

from bpc import Progress
from bpc.report.progress import progress_display
from bpc.report.summary import statistics_table, summary
from bpc.report.text import number, percent
from tests.support.plans import small_plan

PLAN = small_plan()


class Terminal(io.StringIO):
    def isatty(self):
        return True


class ClosedPipe(io.StringIO):
    attempts = 0

    def write(self, text):
        self.attempts += 1
        raise BrokenPipeError


def test_an_unproven_plan_says_so():
    assert summary(PLAN).splitlines() == [
        "Best plan found: length 45.8, 3 orders in 2 batches, 0.25 s",
        "Not proven optimal: no plan is shorter than 40 (gap 12.66%).",
        "",
        "batch  length  picks  orders",
        "    1      28      3  a",
        "    2    17.8      2  b, c",
    ]
    assert "when interrupted" in summary(replace(PLAN, interrupted=True))
    assert "no lower bound" in summary(replace(PLAN, bound=None))


def test_ids_stay_text():
    batch = replace(PLAN.batches[0], orders=("[red]x[/blue]", ":smile:", "\x1b[2J"))
    assert r"[red]x[/blue], :smile:, \x1b[2J" in summary(replace(PLAN, batches=(batch,)))


def test_a_long_plan_is_cut_short_and_says_where_the_rest_is():
    assert summary(replace(PLAN, batches=PLAN.batches * 20)).endswith(
        "and 10 more; --out or --json gives them all."
    )


def test_statistics_have_a_row_for_each_component():
    lines = statistics_table(PLAN.statistics).splitlines()
    assert lines[0] == "Search: 3 nodes, 7 columns, 2 cuts, root bound 39.5"
    assert lines[-1].split() == ["pricer", "search", "4", "0.125", "7"]


def test_numbers():
    assert [number(x) for x in (0, 100.0, 1234567.25, None)] == ["0", "100", "1234567.25", "-"]
    assert [percent(x) for x in (0.0, 1e-7, 0.125)] == ["0.00%", "<0.01%", "12.50%"]


def test_a_log_gets_few_lines_but_never_falls_silent():
    log = io.StringIO()
    with progress_display(log) as show:
        for tick in range(5 * 40):
            show(Progress(tick / 5, 100 if tick < 3 else 90, None, tick))
    assert [line.split()[0] for line in log.getvalue().splitlines()] == ["0.0", "2.0", "32.0"]


def test_a_terminal_gets_one_line_redrawn(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    terminal = Terminal()
    with progress_display(terminal) as show:
        show(Progress(0.2, 100, 50, 1))
        show(Progress(0.4, 100, 75, 2))
        assert "gap  25.00%  nodes 2" in terminal.getvalue()
        assert "\n" not in terminal.getvalue()


def test_a_closed_pipe_does_not_end_the_solve():
    pipe = ClosedPipe()
    with progress_display(pipe) as show:
        show(Progress(0, 100, 50, 1))
    assert pipe.attempts == 1
