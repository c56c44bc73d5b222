"""What a typed value means, in a config and on the command line alike."""

import re
from typing import Any

from cssbench.errors import InputError

_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}


def plain(text: str, where: str) -> Any:
    """An unquoted word as a truth value, None or a number if it is one, and else as itself."""
    word = text.lower()
    if word in _WORDS:
        return _WORDS[word]
    if re.fullmatch(r"[-+]?0[0-9]+", word):
        raise InputError(f"{where}: {text} is octal to some readers; drop the zero, or quote it if it is text")
    if re.fullmatch(r"[-+]?[0-9]{1,3}(_[0-9]{3}){1,9}|[-+]?[0-9]{1,40}", word):
        return int(word)
    if re.fullmatch(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|\.?inf(inity)?)", word):
        return float(word.replace(".inf", "inf"))
    return text


def literal(text: str, where: str) -> Any:
    """The value of a flag: a plain word, a quoted text, or a list or mapping such as ``[1, 2]``."""
    import yaml

    def value(node: yaml.Node) -> Any:
        if isinstance(node, yaml.SequenceNode):
            return [value(item) for item in node.value]
        if isinstance(node, yaml.MappingNode):
            return {key.value: value(item) for key, item in node.value}
        return node.value if getattr(node, "style", None) else plain(node.value, where)

    try:
        root = yaml.compose(text, yaml.BaseLoader)
        return None if root is None else value(root)
    except (yaml.YAMLError, RecursionError, TypeError):
        raise InputError(f"{where}: {text!r} is no number, word or list; quote it if it is text") from None
