"""Files that are no tables, though they would be read as delimited text for want of another reader."""

import re
from collections.abc import Sequence

from cssbench.data.archives import Entry, open_bytes
from cssbench.data.text.dialect import Record
from cssbench.errors import InputError

_LIBSVM = re.compile(r"\s*[-+\d.,eE]*(\s+qid:\d+)?((?:\s+\d{1,12}:[-+\d.eE]+)*+)\s*(#.*)?")
_CLOCK = re.compile(r"[012]?\d:[0-5]\d")


def refuse_binary(entry: Entry) -> None:
    with open_bytes(entry) as stream:
        head = stream.read(8192)
    if re.match(rb"\x89HDF|CDF[\x01\x02\x05]", head):
        raise InputError("this is an HDF5 or netCDF file; it is read if its name ends in .h5ad, .nc or .mat")
    if (
        head.startswith(b"%PDF-")
        or re.search(rb"[\x00-\x08]", head[:512])
        or len(re.findall(rb"[\x00-\x08]", head)) > 8
    ):
        raise InputError("it holds binary data: a binary file of an unknown format, not text; export it as CSV or npy")


def refuse_other_formats(sample: Sequence[Record], comments: Sequence[Record]) -> None:
    if any(re.match(r"##fileformat=VCF|#CHROM\s+POS\s+ID\s+REF\s+ALT", text) for _, text in comments):
        raise InputError(
            "this is a VCF file; convert it with plink --vcf FILE --make-bed --out NAME, and read NAME.bed"
        )
    if _is_libsvm(sample):
        raise InputError(
            "this is a LIBSVM (svmlight) file; convert it with "
            "scipy.sparse.save_npz('X.npz', sklearn.datasets.load_svmlight_file(FILE)[0]), and read X.npz"
        )


def _is_libsvm(sample: Sequence[Record]) -> bool:
    """Whether each line is a label and pairs index:value, which are not just times of day."""
    pairs: list[str] = []
    for _, text in sample:
        if not (found := _LIBSVM.fullmatch(text)):
            return False
        pairs += found[2].split()
    return not all(map(_CLOCK.fullmatch, pairs))
