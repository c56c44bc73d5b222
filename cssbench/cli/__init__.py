"""The command line. Each command imports what it needs when it runs, so that --help answers at once."""

import os
import sys
import warnings
from typing import Any

import click

from cssbench import __version__
from cssbench.cli import comparing, data, listing, rebuilding, running, selecting, studies
from cssbench.cli.shared import say
from cssbench.errors import InputError
from cssbench.leaving import skip_the_last_collection


class _Commands(click.Group):
    """Turns what can go wrong into one line and an exit code."""

    def invoke(self, context: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *where, **more: say(f"Warning: {message}")
                return super().invoke(context)
        except InputError as error:
            say(f"Error: {error}")
        except MemoryError as error:
            say(f"Error: out of memory. {error}")
        except KeyboardInterrupt:
            resumes = context.invoked_subcommand in ("run", "compare")
            say("Interrupted." + resumes * " Finished trials are stored, and the same command goes on from them.")
            context.exit(130)
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python tries the failed write again on leaving
            if isinstance(error, BrokenPipeError):  # the reader has seen enough
                context.exit(0)
            say(f"Error: {error}")
        context.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cssbench")
def main() -> None:
    """Column subset selection: choose a few actual columns that reconstruct a matrix.

    \b
      cssbench select data.csv -k 5    the best five columns of your own file
      cssbench run yang14              reproduce a paper; then plot, check, report
    """


def script() -> None:
    """``main``, in a process that runs nothing else."""
    skip_the_last_collection()
    main(prog_name="cssbench")


for _command in (running.run, studies.plot, studies.check, studies.export, studies.report):
    main.add_command(_command)
for _command in (selecting.select, rebuilding.rebuild, comparing.compare, listing.list_, data.data):
    main.add_command(_command)
