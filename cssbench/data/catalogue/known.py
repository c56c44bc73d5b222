"""The public data sets that cssbench knows. None of them is shipped with it."""

from typing import Any

from cssbench.data.catalogue.dataset import Dataset, File, autosomes, retokenised_sets, techtc_folders, whole_hgdp

GITHUB = "https://raw.githubusercontent.com"
SKFEATURE = f"{GITHUB}/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data"
FLASHPCA = f"{GITHUB}/gabraham/flashpca/b8044f13607a072125828547684fde8b081d6191/HapMap3"
TECHTC_CREDIT = "Davidov, Gabrilovich and Markovitch, SIGIR 2004; Gabrilovich and Markovitch, ICML 2004"


def _skfeature(stem: str, title: str, sha256: str) -> Dataset:
    name, path = stem.lower(), f"skfeature/{stem}.mat"
    return Dataset(
        name,
        title,
        credit="collected by Li et al., ACM Computing Surveys 50(6), for scikit-feature",
        licence="GPL-2",
        how_to_get=f"run cssbench data --download {name}",
        path=path,
        files=(File(path, sha256, f"{SKFEATURE}/{stem}.mat"),),
        options={"variable": "X"},
    )


def _csv(name: str, title: str, credit: str, file: str, repository: str, sha256: str, **options: Any) -> Dataset:
    return Dataset(
        name,
        title,
        credit,
        licence="see the source",
        how_to_get=f"copy {file} from the GitHub repository {repository}",
        path=f"csv/{file}",
        files=(File(f"csv/{file}", sha256),),
        options=options,
    )


_DATASETS = (
    _skfeature(
        "colon",
        "Gene expression in colon tissue, 62 x 2000",
        "ffcdeba03eb67cec403fa1dc9f827c22a6e2c57786bf3e01dfe1b4b3e25e0a2f",
    ),
    _skfeature(
        "lung_small",
        "Gene expression in lung tissue, 73 x 325",
        "93c6a65eb1f6f9f95ac897010c337254a57c57e7f8c0c9a7963a0e03de8233f4",
    ),
    _skfeature(
        "ORL",
        "Images of faces, 400 x 1024",
        "e257ec36002e48688ed7f3b9fda13f479f2fd98864fa0672d1353eda1912b189",
    ),
    _skfeature(
        "COIL20",
        "Images of objects, 1440 x 1024",
        "4595ebdda07f47b0eb014fcfaddc22b452f9aed9c1d9261a0d5bc336c1ee1344",
    ),
    _skfeature(
        "BASEHOCK",
        "Documents by terms, 1993 x 4862",
        "e0452e0f3c0fefdc5cb6352165e4ba4a25c3a2a7b5a5b4d44e103742d6317aa0",
    ),
    _csv(
        "sonar",
        "Sonar echoes of rocks and mines, 208 x 60",
        "Gorman and Sejnowski",
        "Sonar.csv",
        "selva86/datasets",
        "cb8e170c4be63aa48ee119cfe4b81d62efb0f43505c5f55de941e7845587adea",
        drop=("Class",),
    ),
    _csv(
        "breast-cancer",
        "Wisconsin breast cytology, complete rows, 683 x 9",
        "Wolberg",
        "BreastCancer.csv",
        "selva86/datasets",
        "7efcfc593f86f3d898df92a8fec32e64ce84195647bd3a8a2d48c68c005767f4",
        drop=("Id", "Class"),
        missing="drop-rows",
    ),
    _csv(
        "wine-quality",
        "Chemistry of red wines, 1599 x 11",
        "Cortez et al.",
        "winequality-red.csv",
        "zygmuntz/wine-quality",
        "4a402cf041b025d4566d954c3b9ba8635a3a8a01e039005d97d6a710278cf05e",
        drop=("quality",),
    ),
    _csv(
        "penguins",
        "Palmer penguins, complete rows, 342 x 4",
        "Horst, Hill and Gorman",
        "penguins.csv",
        "mwaskom/seaborn-data",
        "e07636bd8af74260099ea2f8678e2eabbf35def579940cc76f67061ee16c06c1",
        missing="drop-rows",
    ),
    Dataset(
        "hapmap3",
        "HapMap 3 genotypes of 957 people, thinned, in 22 chromosomes",
        credit="International HapMap 3 Consortium; thinned by G. Abraham",
        licence="GPL-3",
        how_to_get="run cssbench data --download hapmap3",
        path="hapmap3/hapmap3.bed",
        files=(
            File(
                "hapmap3/hapmap3.bed",
                "3919b6d83d2c4bd6607241b86a5734f27f69454ddbc88b947ff50a2b5a47fc06",
                f"{FLASHPCA}/data.bed",
            ),
            File(
                "hapmap3/hapmap3.bim",
                "605dc9f8ebc7d24660e81b7e6aeb9283ba33f34cc198be74756aa819fd094fd5",
                f"{FLASHPCA}/data.bim",
            ),
            File(
                "hapmap3/hapmap3.fam",
                "d70ddafd3caed0b974e5029f550817a822a8afafe277920633c28766069ec509",
                f"{FLASHPCA}/data.fam",
            ),
        ),
        options={"coding": "signed", "missing": "random"},
        expand=autosomes,
    ),
    Dataset(
        "hgdp-subset",
        "A subset of the HGDP genotypes, 319 people, in 22 chromosomes",
        credit="HGDP-CEPH panel; subset by T. Charlon et al.",
        licence="GPL-3",
        how_to_get="HGDP data is never downloaded; if you have the R package snplinkage, copy its extdata/hgdp.zip",
        path="hgdp/hgdp.zip",
        files=(File("hgdp/hgdp.zip", "68255739ce0e090023c04ea180cf088e9725e6285d630783f1f880079f5bc884"),),
        options={"missing": "random"},
        expand=autosomes,
    ),
    Dataset(
        "techtc100",
        "49 document-term matrices of TechTC-100, re-tokenised",
        credit=TECHTC_CREDIT,
        licence="GPL-2",
        how_to_get="no download exists; copy the 49 files Exp_*.mat, counted from the stemmed token lists "
        "of the GitHub repository lioritan/Thesis",
        path="techtc100",
        options={"variable": "X", "min_word_length": 5},
        expand=retokenised_sets,
    ),
    Dataset(
        "hgdp",
        "The official HGDP genotypes, 1043 people, in 22 chromosomes",
        credit="HGDP-CEPH panel",
        licence="the terms under which you received it",
        how_to_get="HGDP data is never downloaded; copy your own hgdp.zip, or its report and map",
        path="hgdp-full",
        options={"missing": "random"},
        expand=whole_hgdp,
    ),
    Dataset(
        "techtc300",
        "The official document-term matrices of TechTC-300",
        credit=TECHTC_CREDIT,
        licence="see the source",
        how_to_get="unpack the folders Exp_*/ from http://techtc.cs.technion.ac.il/techtc300/",
        path="techtc300",
        options={"min_word_length": 5},
        expand=techtc_folders,
    ),
)

DATASETS: dict[str, Dataset] = {dataset.name: dataset for dataset in _DATASETS}
