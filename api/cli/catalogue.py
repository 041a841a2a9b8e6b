"""What comes with sawtwin."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from sawtwin import api
from sawtwin.api.cli.arguments import AsJson, Seed, Settings, check_outputs, settings_of
from sawtwin.api.cli.terminal import print_document, print_json, print_table, remark

commands = Typer()


@commands.command()
def examples(
    name: Annotated[str | None, Argument(help="Print this example's file, to copy and edit.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the bundled scenarios, or print one."""
    from sawtwin.scenarios.examples import example_text
    from sawtwin.scenarios.files.documents import scenario_data
    from sawtwin.twin.results import Table

    if name and not as_json:
        print_document(example_text(name))
    elif as_json:
        print_json(scenario_data(api.load(name)) if name else api.examples())
    else:
        print_table(Table(("Example", "What it is"), list(api.examples().items()), labels=2))
        print("\n`sawtwin experiment` lists the papers' experiments.")


@commands.command()
def presets(name: Annotated[str | None, Argument(help="Show only this one.")] = None, as_json: AsJson = False) -> None:
    """List the machines for --preset, with each figure and its source."""
    from sawtwin.scenarios.saws.presets import preset_data, preset_named
    from sawtwin.twin.results import Table

    chosen = [preset_named(name)] if name else list(api.presets().values())
    if as_json:
        print_json({preset.name: preset_data(preset) for preset in chosen})
        return
    for preset in chosen:
        print(f"{preset.name}: {preset.summary}.")
        rows = [(key, str(value), source) for key, (value, source) in preset.figures.items()]
        print_table(Table(("Key", "Value", "Source"), rows, labels=3))
        print()
    print("Lengths are in mm, speeds in m/min and times in seconds. Your own values stand over a preset's.")


@commands.command()
def methods(as_json: AsJson = False) -> None:
    """List the planning methods, and what each supports."""
    from sawtwin.optimizers.problem.features import FEATURES
    from sawtwin.twin.results import Table

    listed = [(m.name, m.summary, [name for name in FEATURES if name in m.supports]) for m in api.methods().values()]
    if as_json:
        print_json([{"name": name, "summary": summary, "supports": supports} for name, summary, supports in listed])
    else:
        rows = [
            (name, summary, "everything" if len(has) == len(FEATURES) else ", ".join(has))
            for name, summary, has in listed
        ]
        print_table(Table(("Method", "What it does", "Supports"), rows, labels=3))


@commands.command()
def generate(
    family: Annotated[str | None, Argument(help="Leave it out to list the families and their classes.")] = None,
    instance_class: Annotated[str | None, Option("--class", metavar="CLASS", help="Default: the first.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Write TOML or JSON here.")] = None,
    settings: Settings = None,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Make a random scenario of one of the papers' instance classes, or a cabinet plant's week."""
    from sawtwin.scenarios.examples.generators import FAMILIES
    from sawtwin.scenarios.files.documents import scenario_text
    from sawtwin.twin.results import Table

    check_outputs(output)
    if family is None and as_json:
        print_json({name: list(entry.classes) for name, entry in FAMILIES.items()})
    elif family is None:
        print_table(Table(("Family", "Classes"), [(name, entry.summary) for name, entry in FAMILIES.items()], labels=2))
    else:
        scenario = api.load(api.generate(family, instance_class, seed=seed), settings_of(settings))
        if output:
            api.save_scenario(scenario, output)
            remark(f"Scenario: {output}")
        if as_json or not output:
            print_document(scenario_text(scenario, as_json))
