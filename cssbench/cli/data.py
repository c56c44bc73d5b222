"""``cssbench data``: list, locate and download the public data sets."""

import click


@click.command()
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option("--download", is_flag=True, help="Fetch the named data sets and verify their checksums.")
def data(names: tuple[str, ...], download: bool) -> None:
    """List the public data sets, or show or download the named ones.

    They live in the folder that CSSBENCH_DATA names, or else in your cache folder.
    """
    from cssbench.data.catalogue import fetching

    if download and not names:
        raise click.UsageError("name the data sets to download; cssbench data lists them")
    if not names:
        _list_all()
    for dataset in [fetching.lookup(name) for name in names]:
        if download:
            fetching.download(dataset.name)
        _show(dataset.name)


def _list_all() -> None:
    from cssbench.data import DATASETS, Absent, data_folder, members

    click.echo(f"Data folder: {data_folder()}\n")
    for name, dataset in DATASETS.items():
        try:
            members(name)
            status = "present"
        except Absent:
            status = "download" if dataset.downloadable else "absent"
        click.echo(f"{name:<15}{status:<10}{dataset.title}")
        click.echo(f"{'':<25}{dataset.credit}; licence: {dataset.licence}")
    click.echo("\ncssbench data NAME says how to get a set; cssbench data --download NAME fetches one marked so.")


def _show(name: str) -> None:
    from cssbench.data import DATASETS, Absent, data_folder, members

    dataset = DATASETS[name]
    try:
        count = len(members(name))
        status = "present" if count == 1 else f"present, {count} matrices"
    except Absent as error:
        status = str(error)
    facts = {
        "credit": dataset.credit,
        "licence": dataset.licence,
        "location": data_folder() / dataset.path,
        "options": ", ".join(f"{option}={value!r}" for option, value in dataset.options.items()),
        "status": status,
    }
    click.echo(f"{name}: {dataset.title}")
    for label, fact in facts.items():
        click.echo(f"  {label:<10}{fact}")
