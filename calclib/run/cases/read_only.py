"""Dictionaries and lists that cannot be changed. Unlike a mapping proxy, they can be pickled."""

from typing import Any, NoReturn


def _refuse_change(*_: object, **__: object) -> NoReturn:
    raise TypeError("a case cannot be changed; make another with with_value() or replace()")


class ReadOnlyDict(dict[str, Any]):
    __setitem__ = __delitem__ = __ior__ = _refuse_change
    clear = pop = popitem = setdefault = update = _refuse_change

    def __reduce__(self) -> tuple[Any, ...]:
        return ReadOnlyDict, (dict(self),)


class ReadOnlyList(list[Any]):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse_change
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse_change

    def __reduce__(self) -> tuple[Any, ...]:
        return ReadOnlyList, (list(self),)


def read_only(value: Any) -> Any:
    """Return a value in which no dictionary or list can be changed, at any depth."""
    if isinstance(value, ReadOnlyDict | ReadOnlyList):
        return value
    if isinstance(value, dict):
        return ReadOnlyDict({key: read_only(item) for key, item in value.items()})
    if isinstance(value, list):
        return ReadOnlyList(map(read_only, value))
    return value


def editable(value: Any) -> Any:
    """Return a copy of a value, with plain dictionaries and lists at every depth."""
    if isinstance(value, dict):
        return {key: editable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [editable(item) for item in value]
    return value
