"""YAML as people mean it, with the line of every key for error messages.

PyYAML only parses here. Its own values follow YAML 1.1, where ``1e-6`` is text, ``010`` is 8,
``1:30`` is 90 and a repeated key wins silently.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from cssbench.errors import InputError
from cssbench.literals import plain

Place: TypeAlias = tuple[str | int, ...]

MAX_BYTES = 1_000_000
MAX_VALUES = 50_000
MAX_DEPTH = 30


class Located(InputError):
    """An InputError that already names its file and line."""


@dataclass
class Document:
    """Plain data, and where each part of it came from."""

    name: str
    data: Any = None
    origins: dict[Place, str] = field(default_factory=dict)

    def note(self, place: Place, origin: str) -> None:
        self.origins[_folded(place)] = origin

    def error(self, place: Place, message: object) -> Located:
        """The error for the nearest known place at or above ``place``."""
        known = (self.origins.get(_folded(place[:depth])) for depth in range(len(place), 0, -1))
        return Located(f"{next(filter(None, known), self.name)}: {message}")

    @contextmanager
    def at(self, *place: str | int) -> Iterator[None]:
        """Give InputErrors the line of this place."""
        try:
            yield
        except Located:
            raise
        except InputError as error:
            raise self.error(place, error) from None

    def moved(self, source: Place, target: Place) -> None:
        """Say that the data at ``target`` now is that of ``source``."""
        source, target = _folded(source), _folded(target)
        kept = {place: origin for place, origin in self.origins.items() if place[: len(target)] != target}
        found = {target + p[len(source) :]: origin for p, origin in kept.items() if p[: len(source)] == source}
        self.origins = kept | found


def _folded(place: Place) -> Place:
    return tuple(str(part).lower() for part in place)


def read_document(path: Path) -> Document:
    """Read a YAML file whose top is a mapping."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path} is over the limit of 1 MB")
    document = parse(_decoded(raw, path), str(path))
    if not isinstance(document.data, dict):
        found = "is empty" if document.data is None else "has a list or a lone value at the top"
        raise InputError(f"{path} {found}; it must hold keys, such as name: and experiments:")
    return document


def _decoded(raw: bytes, path: Path) -> str:
    encoding = "utf-8-sig"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-32" if raw.startswith(codecs.BOM_UTF32_LE) else "utf-16"
    elif b"\0" in raw[:2]:
        encoding = "utf-16-le" if raw[0] else "utf-16-be"
    try:
        return raw.decode(encoding).replace("\N{NO-BREAK SPACE}", " ")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8 or UTF-16; save it as UTF-8") from None


def parse(text: str, name: str) -> Document:
    """Parse one YAML document."""
    if odd := yaml.reader.Reader.NON_PRINTABLE.search(text):
        number = text.count("\n", 0, odd.start()) + 1
        raise InputError(f"{name}, line {number}: the character {odd[0]!a} is not allowed")
    builder = _Builder(Document(name), yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
    try:
        for event in builder.events:
            if isinstance(event, yaml.NodeEvent) and not _is_blank(event):
                if builder.document.data is not None:
                    raise InputError(f"{builder.line(event)}: a second YAML document begins here")
                builder.document.data = builder.value(event, ())
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = "".join(text.splitlines()[mark.line : mark.line + 1]) if mark else ""
        problem = "tabs are not allowed; indent with spaces" if re.match(r" *\t", line) else None
        problem = problem or getattr(error, "problem", None) or str(error).partition("\n")[0]
        raise InputError(f"{name}{f', line {mark.line + 1}' if mark else ''}: {problem}") from None
    return builder.document


def _is_blank(event: Any) -> bool:
    return isinstance(event, yaml.ScalarEvent) and not (event.value or event.style or event.tag)


def _depth(value: Any) -> int:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return max((1 + _depth(item) for item in inner), default=0)


@dataclass
class _Builder:
    document: Document
    events: Iterator[Any]
    anchors: dict[str, tuple[Any, int]] = field(default_factory=dict)
    count: int = 0

    def line(self, event: Any) -> str:
        return f"{self.document.name}, line {event.start_mark.line + 1}"

    def value(self, event: Any, place: Place) -> Any:
        where, before = self.line(event), self.count
        is_alias = isinstance(event, yaml.AliasEvent)
        if is_alias and event.anchor not in self.anchors:
            raise InputError(f"{where}: no finished anchor is named {event.anchor!r}")
        # A long text counts as many values, since aliases can repeat it.
        self.count += self.anchors[event.anchor][1] if is_alias else 1 + len(getattr(event, "value", "")) // 100
        depth = len(place) + (_depth(self.anchors[event.anchor][0]) if is_alias else 0)
        if self.count > MAX_VALUES or depth > MAX_DEPTH:
            raise InputError(f"{where}: over the limit of {MAX_VALUES:,} values, aliases included, {MAX_DEPTH} deep")
        if is_alias:
            return self.anchors[event.anchor][0]
        if event.tag is not None:
            raise InputError(f"{where}: tags such as {event.tag.replace('tag:yaml.org,2002:', '!!')} are not allowed")
        if isinstance(event, yaml.ScalarEvent):
            if re.search("[\\0\\ud800-\\udfff]", event.value):
                raise InputError(f"{where}: the text holds an escape that is no character")
            value = event.value if event.style else plain(event.value, where)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.item(item, (*place, i)) for i, item in enumerate(self.until_end())]
        else:
            value = self.mapping(place)
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - before
        return value

    def until_end(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def item(self, event: Any, place: Place) -> Any:
        self.document.note(place, self.line(event))
        return self.value(event, place)

    def mapping(self, place: Place) -> dict[str, Any]:
        own: dict[str, Any] = {}
        seen = set()
        for event in self.until_end():
            if not isinstance(event, yaml.ScalarEvent):
                raise InputError(f"{self.line(event)}: a key must be a plain name")
            key = event.value
            if key.lower() in seen:
                raise InputError(f"{self.line(event)}: the key {key!r} is given twice")
            seen.add(key.lower())
            self.count += len(key) // 100
            self.document.note((*place, key), self.line(event))
            own[key] = self.value(next(self.events), (*place, key))
        inherited = own.pop("<<", [])
        parents = inherited if isinstance(inherited, list) else [inherited]
        if not all(isinstance(parent, dict) for parent in parents):
            raise self.document.error((*place, "<<"), "<< merges mappings only")
        return {key: value for parent in (*reversed(parents), own) for key, value in parent.items()}
