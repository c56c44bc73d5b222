"""What the readers of genotypes share."""

from collections.abc import Iterable

from cssbench.data.table import listed
from cssbench.errors import InputError

GAP = -127  # a missing genotype

#: PLINK's numbers for the human chromosomes that have letters.
HUMAN = ({"23", "X"}, {"24", "Y"}, {"25", "XY"}, {"26", "MT", "M"})


def on_chromosome(labels: Iterable[str], chromosome: int | str | None) -> list[bool]:
    def canonical(label: int | str) -> str:
        return str(label).upper().removeprefix("CHR").lstrip("0") or "0"

    labels = list(labels)
    present = {label: canonical(label) for label in labels}
    wanted = {canonical("" if chromosome is None else chromosome)}
    if wanted.isdisjoint(present.values()):  # in another species, 23 and X are two chromosomes
        wanted = next((spellings for spellings in HUMAN if wanted <= spellings), wanted)
    matches = {label: chromosome is None or own in wanted for label, own in present.items()}
    if matches and not any(matches.values()):
        known = sorted(matches, key=lambda label: (not label.isdecimal(), len(label), label))
        raise InputError(f"no SNP is on chromosome {chromosome!r}; the file has {listed(known, 30)}")
    return [matches[label] for label in labels]
