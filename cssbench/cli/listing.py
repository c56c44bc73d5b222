"""``cssbench list``."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cssbench.cli.shared import plugin_option

if TYPE_CHECKING:
    from cssbench.registry import Entry

KINDS = ("methods", "generators", "metrics", "tasks", "configs")


@click.command("list")
@click.argument("kind", required=False, type=click.Choice(KINDS, case_sensitive=False))
@plugin_option
def list_(kind: str | None, plugins: tuple[str, ...]) -> None:
    """Show what is available. With a kind, show its options, citations and guarantees too."""
    from cssbench.matrices import generator
    from cssbench.runner.code import load_plugin
    from cssbench.runner.config import bundled_configs, load_study
    from cssbench.runner.tasks import VOCABULARY, task

    for file in plugins:
        load_plugin(Path(file).resolve())
    groups = [("methods", f" of the task {name}", words.methods) for name, words in VOCABULARY.items()]
    groups += [("generators", "", generator), ("tasks", "", task)]
    groups += [("metrics", f" of the task {name}", words.metrics) for name, words in VOCABULARY.items()]
    for own, whose, registry in groups:
        if registry and kind in (None, own):
            click.echo(f"{own.capitalize()}{whose}")
            click.echo("\n".join(line for entry in registry for line in _lines(entry, kind is not None)) + "\n")
    if kind in (None, "configs"):
        click.echo("Configs")
        for name, path in bundled_configs().items():
            click.echo(f"  {name:<28}{load_study(path).config.title}" + (f"\n{'':<30}{path}" if kind else ""))


def _lines(entry: "Entry", detailed: bool) -> Iterator[str]:
    yield f"  {entry.name:<27} {entry.summary.replace('``', '')}"
    facts = {
        "also": ", ".join(alias for alias in entry.aliases if alias.lower() != entry.name),
        "options": ", ".join(f"{name}={entry.defaults.get(name, '?')}" for name in entry.options),
        "guarantee": entry.guarantee,
        "source": entry.citation,
    }
    yield from (f"{'':<32}{label}: {fact}" for label, fact in facts.items() if fact and detailed)
