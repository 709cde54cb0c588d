"""Saves a campaign after each run. While Excel holds its file, the runs go to one beside it."""

from collections.abc import Callable, Sequence
from pathlib import Path

from bpc.bench.pending import pending_files, pending_names
from bpc.bench.results_file import write_results
from bpc.bench.runs import Run
from bpc.bench.versus import Setups
from instances.errors import InputError
from instances.writing import FileInUseError, is_in_use, remove_file


class Saver:
    def __init__(self, out: Path, setups: Setups, tell: Callable[[str], None]) -> None:
        self._out, self._setups, self._tell = out, setups, tell
        self._stand_in: Path | None = None
        self._pending = set(pending_files(out))

    def save(self, runs: Sequence[Run]) -> None:
        # Waiting again for a file that is known to be open would slow down every run.
        if (self._stand_in and is_in_use(self._out)) or not self._wrote(self._out, runs):
            self._divert(runs)
        else:
            self._tidy_up()

    def finish(self, runs: Sequence[Run]) -> None:
        """Fail if the file still lacks runs."""
        if self._stand_in:
            try:
                write_results(self._out, runs, self._setups)
            except FileInUseError:
                raise InputError(
                    f"another program still has this file open, so the runs are in "
                    f"{self._stand_in}. Please close the file and repeat the command, without "
                    "--restart, to take them over.",
                    self._out,
                ) from None
            self._tidy_up()

    def _divert(self, runs: Sequence[Run]) -> None:
        files = pending_names(out := self._out)
        file = next(each for each in files if not is_in_use(each) and self._wrote(each, runs))
        if file != self._stand_in:
            self._tell(
                f"Warning: {out}: another program has this file open. The campaign goes on, "
                f"and saves its runs in {file} until you close the file."
            )
        self._stand_in = file
        self._pending.add(file)

    def _wrote(self, file: Path, runs: Sequence[Run]) -> bool:
        try:
            write_results(file, runs, self._setups)
        except FileInUseError:
            if not file.exists():  # then no other name would fare better
                raise
            return False
        return True

    def _tidy_up(self) -> None:
        for file in self._pending:
            remove_file(file)
        self._stand_in, self._pending = None, set(filter(Path.exists, self._pending))
