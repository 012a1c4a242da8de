"""What all commands share: options, progress, and errors without tracebacks."""

import functools
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..errors import XposError

MethodOption = Annotated[str, typer.Option(help="A method's name, or the path of its config.")]
TagsOption = Annotated[int, typer.Option(help="17 for UD's tags, or 12 for the papers'.")]
EncodingOption = Annotated[str | None, typer.Option(help="Such as cp1252, if not Unicode.")]
SchedulerOption = Annotated[str | None, typer.Option(help="A Dask scheduler's address.")]
ShardSizeOption = Annotated[int, typer.Option(help="How many pairs to hold in memory at once.")]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", help="Change a setting of the method: learner.l2=2")
]
EncoderOption = Annotated[
    str | None, typer.Option(help="A pretrained encoder to learn from: its name or its folder.")
]
EncoderHeadOption = Annotated[str | None, typer.Option(help="Its head, from `fit-head`.")]
OverwriteOption = Annotated[
    bool, typer.Option("--overwrite", help="Replace what is not this command's earlier output.")
]
TierOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="The transcription in ELAN, such as orth@*. Or a table's column."
    ),
]
Pipeline = Annotated[str, typer.Argument(help="A pipeline's folder, or its installed name.")]
TokenizedOption = Annotated[bool, typer.Option("--tokenized", help="Split at spaces only.")]


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Refuse an option that is given twice, since all but its last value would be dropped."""
        names = [argument.partition("=")[0] for argument in args]
        for option in self.params:
            takes_one = not (option.multiple or getattr(option, "is_flag", True))
            if takes_one and sum(name in option.opts for name in names) > 1:
                ctx.fail(f"{option.opts[0]} takes one value, but is given twice. Give it once.")
        return super().parse_args(ctx, args)


def new_app(help_text: str) -> typer.Typer:
    return typer.Typer(
        help=help_text,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def command(
    app: typer.Typer, name: str, purpose: str | None = None
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Return a decorator that adds a function to `app` as the command `name`.

    The command shows progress, writes UTF-8, and ends on bad input with one message and exit
    code 1. After Ctrl-C the code is 130, as shells expect. Its help is `purpose`, or else the
    function's docstring.
    """

    def register(function: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(function)
        def run(**arguments: Any) -> None:
            from ..runtime.progress import show_progress

            for stream in (sys.stdout, sys.stderr):  # Windows would write its code page to a pipe
                if isinstance(stream, io.TextIOWrapper):
                    stream.reconfigure(encoding="utf-8", errors="backslashreplace")
            try:
                with show_progress():
                    function(**arguments)
            except BrokenPipeError:  # as with `| head`; Python must not write to it again at exit
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            except (XposError, OSError) as error:
                _stop(f"Error: {error}", 1)
            except MemoryError:
                _stop("Error: the memory is used up. Close other programs, or use less text.", 1)
            except KeyboardInterrupt:
                _stop("Interrupted. Earlier output is intact; run this again to resume.", 130)

        return app.command(name, help=purpose, cls=_Command)(run)

    return register


def _stop(message: str, code: int) -> None:
    print(message, file=sys.stderr)
    raise typer.Exit(code) from None
