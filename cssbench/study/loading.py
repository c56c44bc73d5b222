"""Finding a config, and resolving it for one run: its profile and the settings of the command line."""

import copy
import ntpath
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from cssbench.errors import InputError, unknown
from cssbench.study.config_keys import Config, Experiment, lower_keys
from cssbench.study.document import Document, Place, parse, read_document

_PACKAGE = Path(__file__).parent.parent

#: The folder that holds configs/ and experiments/: inside the wheel, or the checkout.
BUNDLED = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent


@dataclass(frozen=True)
class Study:
    """A resolved config. Its profile is "quick" if --full would change it, and "full" otherwise."""

    config: Config
    document: Document
    folder: Path
    profile: str

    @property
    def published(self) -> Path | None:
        """The file of published numbers: the one named, or the one laid out as the bundled ones are."""
        if self.config.published:
            return self.folder / self.config.published
        return published_beside(self.folder.parent, self.config.name) or published_beside(BUNDLED, self.config.name)


def published_beside(root: Path, name: str) -> Path | None:
    return next((path for path in root.glob("experiments/*/published.yaml") if path.parent.name == name), None)


def described(study: Study, folder: Path) -> dict[str, Any]:
    """What a run stores of its study. ``folder`` is the one that holds the store."""
    description = {"config": study.config.model_dump(exclude_unset=True), "profile": study.profile, "published": None}
    if (path := study.published) is None:
        return description
    path = path.resolve() if ".." in path.parts else path
    bundled = path == published_beside(BUNDLED, path.parent.name)
    try:
        way = Path(os.path.relpath(path, BUNDLED if bundled else folder)).as_posix()
    except ValueError:  # it is on another drive
        way = path.name
    return description | {"published": way, "bundled": bundled, "claims": read_document(path).data}


def find_published(description: dict[str, Any], folder: Path) -> Path | None:
    """Where the claims file of a stored study is now; if it is nowhere, where it was."""
    if not description["published"]:
        return None
    stored, folder = Path(description["published"]), folder.absolute()
    if "claims" in description:
        starts = [BUNDLED] if description.get("bundled") else [folder, folder.resolve()]
        places = [Path(os.path.normpath(start / stored)) for start in starts]
    else:
        places = [stored, *_after_a_move(description["published"], description["config"].get("published"), folder)]
    return next(filter(os.path.isfile, places), places[0])


def _after_a_move(absolute: str, named: str | None, folder: Path) -> list[Path]:
    """Release 0.1 stored an absolute path. Look for the end of it near the results, the longest end first."""
    parts = PureWindowsPath(ntpath.normpath(absolute)).parts  # these read the paths of either system
    own = PureWindowsPath(ntpath.normpath(named or "experiments/name/published.yaml"))
    fewest = 1 if own.anchor else sum(part != ".." for part in own.parts)
    roots = [*folder.parents[:4], Path.cwd()]
    places = [root.joinpath(*parts[i:]) for i in range(1, len(parts) - fewest + 1) for root in roots]
    return [*places, BUNDLED.joinpath(*parts[-3:])]


def bundled_configs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUNDLED.glob("configs/*.yaml"))}


def find_config(name: str) -> Path:
    """A config's path, from the path itself or a bundled name."""
    path, bundled = Path(name), bundled_configs()
    if not path.is_dir() and path.exists():
        return path
    if name.lower() in bundled:
        return bundled[name.lower()]
    if path.suffix or len(path.parts) > 1:
        hint = f"; the bundled config is named {path.stem}" if path.stem in bundled else ""
        raise InputError(f"there is no config file {name}{hint}")
    raise unknown("config", name, bundled)


def load_study(path: Path, *, full: bool = False, seed: int | None = None, settings: Sequence[str] = ()) -> Study:
    """Read and check a config. ``settings`` are KEY=VALUE pairs, applied last."""
    return resolved(read_document(path), path.stem, path.absolute().parent, full, seed, settings)


def resolved(
    document: Document, name: str, folder: Path, full: bool, seed: int | None, settings: Sequence[str]
) -> Study:
    """The study of a document whose paths are relative to ``folder``; ``name`` serves if it gives none."""
    document.data = {"name": name, **lower_keys(document.data)}
    quick = Config.read(document)
    document.data = quick.model_dump(exclude_unset=True)
    whole = _with_full(copy.deepcopy(document))
    Config.read(whole)  # a mistake under full: is refused in either profile
    document = whole if full else document
    for setting in [*settings, *([] if seed is None else [f"seed={seed}"])]:
        _apply(document, setting)
        document.data = Config.read(document).model_dump(exclude_unset=True)  # the next one relies on its shape
    is_quick = not full and any(experiment.full for experiment in quick.experiments.values())
    return Study(Config.read(document), document, folder, "quick" if is_quick else "full")


def _with_full(document: Document) -> Document:
    for name, experiment in document.data["experiments"].items():
        home = ("experiments", name)
        for key, value in experiment.pop("full", {}).items():
            merged = key == "grid" and isinstance(value, dict)
            experiment[key] = {**experiment.get("grid", {}), **lower_keys(value)} if merged else value
            for part in [(key, axis) for axis in value] if merged else [(key,)]:
                document.moved((*home, "full", *part), (*home, *part))
    return document


def _apply(document: Document, setting: str) -> None:
    key, equals, text = setting.partition("=")
    origin = f"--set {setting}"
    if not equals or not key:
        raise InputError(f"{origin}: write KEY=VALUE, such as trials=5")
    value = parse(text, origin).data
    for place in _places(document.data["experiments"], tuple(key.strip().split(".")), origin):
        document.data = _replaced(document.data, place, value, origin)
        document.moved(("--set",), place)
        document.note(place, origin)


def _places(experiments: dict[str, Any], place: tuple[str, ...], origin: str) -> list[Place]:
    """Where a key applies. One of an experiment, such as trials, or of a grid, such as k, applies in all."""
    head = place[0].lower()
    if head in Config.model_fields:
        return [(head, *place[1:])]
    if head in map(str.lower, experiments) and len(place) > 1:
        return [("experiments", *place)]
    if head in Experiment.model_fields:
        running = [name for name, experiment in experiments.items() if experiment.get("trials", 1)]
        return [("experiments", name, head, *place[1:]) for name in running or experiments]
    grids = {name: experiment.get("grid", {}) for name, experiment in experiments.items()}
    if not any(head in grid for grid in grids.values()):
        known = [*Config.model_fields, *Experiment.model_fields, *experiments, *(a for g in grids.values() for a in g)]
        raise InputError(f"{origin}: {unknown('key', place[0], known)}")
    return [("experiments", name, "grid", head, *place[1:]) for name, grid in grids.items() if head in grid]


def _replaced(data: Any, place: Place, value: Any, origin: str) -> Any:
    """A copy of the data with one value changed. Copying keeps what a YAML alias shares apart."""
    if not place:
        return value
    key, rest = str(place[0]), place[1:]
    if isinstance(data, dict):
        key = next((own for own in data if own.lower() == key.lower()), key)
    if isinstance(data, dict) and (key in data or not rest or key.lower() in ("grid", "where")):
        return {**data, key: _replaced(data.get(key, {}), rest, value, origin)}
    if isinstance(data, list) and key in map(str, range(len(data))):
        return [_replaced(item, rest, value, origin) if i == int(key) else item for i, item in enumerate(data)]
    known = data if isinstance(data, dict) else map(str, range(len(data) if isinstance(data, list) else 0))
    raise InputError(f"{origin}: {unknown('key', key, known)}")
