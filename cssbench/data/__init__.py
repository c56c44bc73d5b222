"""Matrices in files: readers, writers and a catalogue of public data sets."""

from cssbench.data.catalogue.dataset import Dataset, File, Member
from cssbench.data.catalogue.fetching import Absent, data_folder, download, members
from cssbench.data.catalogue.known import DATASETS
from cssbench.data.formats.detection import source_files
from cssbench.data.loading import load
from cssbench.data.saving import save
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
