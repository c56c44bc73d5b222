"""What the readers of genotypes share."""

from collections.abc import Iterable

from cssbench.data.table import listed
from cssbench.errors import InputError

GAP = -127  # a missing genotype


def on_chromosome(labels: Iterable[str], chromosome: int | str | None) -> list[bool]:
    def canonical(label: int | str) -> str:
        return str(label).upper().removeprefix("CHR")

    labels = list(labels)
    matches = {label: chromosome is None or canonical(label) == canonical(chromosome) for label in labels}
    if matches and not any(matches.values()):
        present = sorted(matches, key=lambda label: (not label.isdecimal(), len(label), label))
        raise InputError(f"no SNP is on chromosome {chromosome!r}; the file has {listed(present, 30)}")
    return [matches[label] for label in labels]
