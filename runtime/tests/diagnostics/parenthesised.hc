(assert
  ((open ?x) if (b ?x)
  ((c 1))
)
(assert
  ((quote "abc))
)
(assert
  ((d ?first ?frist) if (3 4))
  (bare fact)
  ((g [(a) b]))
  ((h (a . b c)))
  ((i 1))
  ((j ?lonely))
  ((i 2))
  ((print x))
  ((k) if (not a b))
  ((l “x”))
  ((m [a b)))
)
)
dynamic i
closepred j
(assert ((j 2)))
short (query
(assert ((z) if (i 1)
