"""The types of plc's C header, for ctypes."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_bool,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_size_t,
    c_uint64,
    c_void_p,
)
from enum import IntEnum


class Status(IntEnum):
    OK = 0
    NO = 1
    PAUSED = 2
    THROWN = -1
    CONVERSION = -2
    LOAD = -3
    START = -4
    HALTED = -5
    CANCELLED = -6
    OUT_OF_TIME = -7
    STALE = -8
    BUSY = -9
    MISUSE = -10
    INTERNAL = -11


class Kind(IntEnum):
    VARIABLE = 1
    INTEGER = 2
    BIG_INTEGER = 3
    RATIONAL = 4
    FLOAT = 5
    ATOM = 6
    STRING = 7
    LIST = 8
    COMPOUND = 9
    OUT = 10


class EngineHandle(Structure):
    _fields_ = (("id", c_uint64),)


class Handle(Structure):
    """A plc_query or a plc_term."""

    _fields_ = (("engine", EngineHandle), ("id", c_uint64))


class RawValue(Structure):
    pass


RawValue._fields_ = (
    ("kind", c_int),
    ("integer", c_int64),
    ("real", c_double),
    ("text", c_char_p),
    ("length", c_size_t),
    ("parts", POINTER(RawValue)),
    ("count", c_size_t),
    ("term", Handle),
)


class Call(Structure):
    _fields_ = (
        ("engine", EngineHandle),
        ("arguments", POINTER(Handle)),
        ("data", c_void_p),
        ("turn", c_uint64),
        ("state", c_void_p),
    )


Function = CFUNCTYPE(c_int, POINTER(Call))


class Predicate(Structure):
    _fields_ = (
        ("name", c_char_p),
        ("arity", c_size_t),
        ("function", Function),
        ("data", c_void_p),
        ("many", c_bool),
        ("release", c_void_p),
    )


class Options(Structure):
    _fields_ = (
        ("memory_limit", c_size_t),
        ("time_limit", c_double),
        ("sandboxed", c_bool),
        ("capture_output", c_bool),
        ("predicates", POINTER(Predicate)),
        ("predicate_count", c_size_t),
    )
