"""Tests examples/python/plc.py, in a folder that has libroutes.so and a copy of it, libtwin.so."""

import unittest
from fractions import Fraction
from itertools import islice
from pathlib import Path

from plc import OUT, Compound, Engine, PrologError, String, Variable
from plc_types import Status


class Binding(unittest.TestCase):
    def setUp(self) -> None:
        self.engine = Engine(Path("libroutes.so"), "routes")
        self.addCleanup(self.engine.close)

    def test_values_come_back_as_they_went(self) -> None:
        values = [-1, 2**70, Fraction(1, 3), 0.5, "h\0é", [[]], Compound("f", (Variable(0), ["a"]))]
        self.assertEqual(list(self.engine.query("member", OUT, values)), values)
        self.assertIsInstance(next(self.engine.query("string_concat", "a", String("b"), OUT)), String)
        self.assertEqual(list(self.engine.query("pairs_values", {"a": True}, OUT)), [["true"]])
        self.assertRaises(TypeError, list, self.engine.query("atom", None))

    def test_numbers_may_have_any_length(self) -> None:
        values = [-(10**5000), Fraction(1, 3**10000)]
        self.assertTrue(list(self.engine.query("member", OUT, values)) == values)

    def test_solutions_are_lazy_and_a_dropped_iterator_frees_the_engine(self) -> None:
        for _ in range(2):
            self.assertEqual(list(islice(self.engine.query("between", 1, "inf", OUT), 3)), [1, 2, 3])

    def test_errors_cross_in_both_directions(self) -> None:
        with self.assertRaises(PrologError) as caught:
            next(self.engine.query("throw", ["ball"]))
        self.assertEqual((caught.exception.status, caught.exception.term), (Status.THROWN, ["ball"]))
        self.engine.define("odd", 1, lambda number: 1 // number == 1)
        self.engine.consult("guarded(N) :- catch(odd(N), _, (repeat, fail)).")
        self.assertEqual(list(self.engine.query("guarded", 1)), [[]])
        self.assertRaises(ZeroDivisionError, list, self.engine.query("guarded", 0))

    def test_each_library_has_its_own_runtime_and_handles(self) -> None:
        with Engine(Path("libtwin.so"), "routes") as twin:
            twin.assert_fact("road", "a", "b", 1)
            lengths = [list(engine.query("road", "a", "b", OUT)) for engine in (twin, self.engine)]
            self.assertEqual(lengths, [[1], []])
            self.assertEqual(twin._library.plc_engine_free(self.engine._handle), Status.STALE)


if __name__ == "__main__":
    unittest.main()
