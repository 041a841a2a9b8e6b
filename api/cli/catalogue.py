"""What comes with sawtwin."""

from typing import Annotated

from typer import Argument, Typer

from sawtwin import api
from sawtwin.api.cli.arguments import AsJson
from sawtwin.api.cli.terminal import print_json, print_table

commands = Typer()


@commands.command()
def examples(
    name: Annotated[str | None, Argument(help="Print this example's file, to copy and edit.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the bundled scenarios, or print one."""
    from sawtwin.scenarios.examples import example_text
    from sawtwin.scenarios.files import scenario_data
    from sawtwin.twin.results import Table

    if name and not as_json:
        print(example_text(name), end="")
    elif as_json:
        print_json(scenario_data(api.load(name)) if name else api.examples())
    else:
        print_table(Table(("Example", "What it is"), list(api.examples().items()), labels=2))
        print("\nThe thesis's experiments: sawtwin experiment delta-sweep | eta-sigma-grid | four-steps")
