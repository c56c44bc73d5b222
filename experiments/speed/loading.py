"""Loading: a 100 MB CSV against pandas.read_csv, and the memory of the HGDP reader.

Run it as ``python experiments/speed/loading.py``. It writes its files to a temporary folder.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import finish, peak_megabytes, seconds, target

from cssbench.data import load

CSV_BYTES = 100_000_000
PEOPLE, SNPS = 1043, 100_000


def write_csv(path: Path, columns: int, labelled: bool) -> None:
    """Repeat a block of random rows until the file has its size."""
    block = np.random.default_rng(0).standard_normal((500_000 // columns, columns))
    rows = [",".join(f"{value:.6f}" for value in row) + "\n" for row in block]
    with path.open("w") as file:
        file.write("name," * labelled + ",".join(f"x{j}" for j in range(columns)) + "\n")
        written = count = 0
        while written < CSV_BYTES:
            written += file.write((f"row{count}," if labelled else "") + rows[count % len(rows)])
            count += 1


def compare_csv(path: Path, columns: int, labelled: bool) -> None:
    write_csv(path, columns, labelled)
    theirs, ours = [], []
    for _ in range(7):
        theirs.append(seconds(lambda: pd.read_csv(path), repeats=1))
        ours.append(seconds(lambda: load(path), repeats=1))
    what = f"100 MB CSV of {columns:,} columns{' and row names' if labelled else ''}"
    print(f"       {what}: load {min(ours):.2f} s, pandas.read_csv {min(theirs):.2f} s")
    target(f"{what}, time over that of pandas.read_csv", min(ours) / min(theirs), at_most=2)


def write_hgdp(folder: Path) -> None:
    """A report as wide as the official one, with one genotype in a thousand missing."""
    calls = np.random.default_rng(0).choice(["AA", "AG", "GG", "--"], (200, PEOPLE), p=[0.3, 0.399, 0.3, 0.001])
    lines = ["\t".join(row) for row in calls]
    with (folder / "HGDP_FinalReport_Forward.txt").open("w", newline="\r\n") as report:
        report.write("".join(f"\tHGDP{i:05}" for i in range(PEOPLE)) + "\n")
        report.writelines(f"rs{j}\t{lines[j % len(lines)]}\n" for j in range(SNPS))
    (folder / "HGDP_Map.txt").write_text("".join(f"rs{j}\t{j % 22 + 1}\t{j}\n" for j in range(SNPS)))


def measure_hgdp(folder: Path) -> None:
    write_hgdp(folder)
    imports = "from cssbench.data import load"
    used = peak_megabytes(f"{imports}\nload({str(folder)!r}, missing='random')") - peak_megabytes(imports)
    what = f"HGDP report of {PEOPLE:,} x {SNPS:,}, peak bytes per genotype"
    target(what, used * 1e6 / (PEOPLE * SNPS), at_most=1.3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for columns, labelled in ((100, False), (100, True), (10, True), (10_000, False)):
            compare_csv(Path(scratch) / "table.csv", columns, labelled)
        measure_hgdp(Path(scratch))
    finish()
