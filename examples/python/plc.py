"""Calls a library from `plc --emit shared`, with Python values in and solutions as an iterator."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Generator, Sequence
from ctypes import byref, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint32, c_void_p
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from plc_types import EngineHandle, Function, Handle, Kind, Options, Predicate, RawValue, Status

OUT = object()
"""Marks an argument, or a part of one, that a query is to find."""


class String(str):
    """A Prolog string. A plain str is an atom."""


@dataclass(frozen=True)
class Variable:
    number: int


@dataclass(frozen=True)
class Compound:
    name: str
    arguments: tuple[object, ...]


class PrologError(Exception):
    """`term` is the ball of an exception, or the status of a halt."""

    def __init__(self, message: str, status: Status, term: object) -> None:
        super().__init__(message)
        self.status = status
        self.term = term


def _text(kind: Kind, text: str) -> RawValue:
    encoded = text.encode()
    return RawValue(kind=kind, text=encoded, length=len(encoded))


def _digits(integer: int) -> str:
    """`str` and `int` refuse more than a few thousand digits, and Decimal does not."""
    return str(Decimal(integer))


def _integer(digits: str) -> int:
    return int(Decimal(digits))


def _array(values: Sequence[object]) -> ctypes.Array[RawValue]:
    return (RawValue * len(values))(*map(_value, values))


def _value(value: object) -> RawValue:
    match value:
        case bool():
            return _text(Kind.ATOM, "true" if value else "false")
        case int() if -(2**63) <= value < 2**63:
            return RawValue(kind=Kind.INTEGER, integer=value)
        case int():
            return _text(Kind.BIG_INTEGER, _digits(value))
        case Fraction():
            return _text(Kind.RATIONAL, f"{_digits(value.numerator)}/{_digits(value.denominator)}")
        case float():
            return RawValue(kind=Kind.FLOAT, real=value)
        case str():
            return _text(Kind.STRING if isinstance(value, String) else Kind.ATOM, value)
        case Variable(number):
            return RawValue(kind=Kind.VARIABLE, integer=number)
        case list() | tuple():
            return RawValue(kind=Kind.LIST, parts=_array(value), count=len(value))
        case dict():
            return _value([Compound("-", pair) for pair in value.items()])
        case Compound(name, arguments):
            raw = _text(Kind.COMPOUND, name)
            raw.parts, raw.count = _array(arguments), len(arguments)
            return raw
        case _ if value is OUT:
            return RawValue(kind=Kind.OUT)
        case _:
            raise TypeError(f"Prolog has no term for {value!r}")


def _c_string(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{text!r} holds a NUL")
    return text.encode()


class Engine:
    """One running Prolog, of the program that the library's header calls `plc_program_NAME`."""

    def __init__(
        self,
        library: Path,
        name: str,
        *,
        memory_limit: int = 0,
        time_limit: float = 0,
        sandboxed: bool = False,
    ) -> None:
        self._library = ctypes.CDLL(str(library.resolve()))
        self._library.plc_error_message.restype = c_char_p
        self._handle = EngineHandle()
        self._functions: list[object] = []
        self._raised: BaseException | None = None
        program = ctypes.c_char.in_dll(self._library, f"plc_program_{name}")
        options = Options(memory_limit, time_limit, sandboxed)
        try:
            self._call("engine_new", byref(program), byref(options), byref(self._handle))
        except PrologError:
            self.close()
            raise

    def close(self) -> None:
        self._library.plc_engine_free(self._handle)

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def query(self, name: str, *arguments: object) -> Generator[Any, None, None]:
        """The solutions, each computed when it is asked for: the one OUT, or a list of them.

        The engine is busy until the iterator is used up, closed or dropped.
        """
        query, answer = Handle(), Handle()
        self._call("query_open", *self._goal(name, arguments), byref(query))
        try:
            while self._call("next", query, byref(answer)):
                yield self._read(answer)
        finally:
            self._library.plc_query_close(query)

    def assert_fact(self, name: str, *arguments: object) -> None:
        self._call("assert", *self._goal(name, arguments))

    def consult(self, text: str) -> None:
        self._call("consult", self._handle, _c_string(text))

    def define(self, name: str, arity: int, test: Callable[..., bool]) -> None:
        """Makes a predicate of `test`. What that raises ends the query, and is raised from there."""

        def function(call: Any) -> int:
            try:
                holds = test(*map(self._read, call.contents.arguments[:arity]))
            except BaseException as raised:
                self._raised = raised
                return Status.CANCELLED
            return Status.OK if holds else Status.NO

        predicate = Predicate(_c_string(name), arity, Function(function))
        self._functions.append(predicate)
        self._call("define", self._handle, byref(predicate))

    def _goal(self, name: str, arguments: Sequence[object]) -> tuple[object, ...]:
        return self._handle, _c_string(name), c_size_t(len(arguments)), _array(arguments)

    def _call(self, function: str, *arguments: object) -> bool:
        status = Status(getattr(self._library, f"plc_{function}")(*arguments))
        raised, self._raised = self._raised, None
        if raised is not None:
            raise raised
        if status >= Status.OK:
            return status == Status.OK
        message, term = self._library.plc_error_message(self._handle).decode(), Handle()
        has_term = self._library.plc_error_term(self._handle, byref(term)) == Status.OK
        raise PrologError(message, status, self._read(term) if has_term else None)

    def _get(self, what: str, term: Handle, result: Any) -> Any:
        self._call(f"get_{what}", term, byref(result))
        return result.value

    def _read(self, term: Handle) -> object:
        match self._get("kind", term, c_int()):
            case Kind.VARIABLE:
                return Variable(self._get("variable", term, c_uint32()))
            case Kind.INTEGER:
                return self._get("integer", term, c_int64())
            case Kind.BIG_INTEGER:
                return _integer(self._read_text(term))
            case Kind.RATIONAL:
                return Fraction(*map(_integer, self._read_text(term).split("/")))
            case Kind.FLOAT:
                return self._get("float", term, c_double())
            case Kind.ATOM:
                return self._read_text(term)
            case Kind.STRING:
                return String(self._read_text(term))
            case Kind.LIST:
                return self._read_parts(term)
            case _:
                return Compound(self._read_text(term), tuple(self._read_parts(term)))

    def _read_text(self, term: Handle) -> str:
        text, length = c_void_p(), c_size_t()
        self._call("get_text", term, byref(text), byref(length))
        return ctypes.string_at(text, length.value).decode()

    def _read_parts(self, term: Handle) -> list[object]:
        parts, part = [], Handle()
        for index in range(self._get("count", term, c_size_t())):
            self._call("get_part", term, c_size_t(index), byref(part))
            parts.append(self._read(part))
        return parts
