"""Matrices in files: readers, writers and a catalogue of public data sets."""

from cssbench.data.catalogue import DATASETS
from cssbench.data.datasets import Dataset, File, Member
from cssbench.data.formats import source_files
from cssbench.data.loading import load
from cssbench.data.saving import save
from cssbench.data.storage import Absent, data_folder, download, members
from cssbench.data.table import Table

__all__ = [
    "DATASETS",
    "Absent",
    "Dataset",
    "File",
    "Member",
    "Table",
    "data_folder",
    "download",
    "load",
    "members",
    "save",
    "source_files",
]
