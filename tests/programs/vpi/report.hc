; Rules, queries and terms of the kinds that the VPI Prolog report shows.
(assert
  ((lucky ?x) if (loves Helen ?x))
  ((unlucky ?x) if (bully ?y)(hates ?y ?x))
  ((loves Helen ?))
  ((bully Buster))
  ((hates Buster Bob) if)
)
((unlucky ?x)(lucky ?x))
((unlucky Buster))

; The two short forms of a query.
(assert
  ((capital "United States" "Washington, DC"))
  ((capital France Paris))
  ((capital 'Côte d''Ivoire' Yamoussoukro)))
(capital ?country "Washington, DC")
capital ?country Yamoussoukro

; Lists, functor terms, atoms and numbers.
(assert ((same ?x ?x)))
((same (grape apple . ?rest) (?first . (?second . nil))))
((same (beef (grape apple) ()) (?head.?tail)))
((same [student ?name CS] [student john ?course]))
((same 123 "123"))
((same 1.5E2 150)(same ?small -2.5e-3)(same ?big 123456789012345678901234567890))
((same ?atoms ("?x" "a.b" "12" "" "tab\there" '"' nil +)))
((same (? ?) (a b))(same ?free ?free))

; Or, not, cut and repeat.
dynamic ticks
(assert
  ((colour ?c) if (or (same ?c red) (and (same ?c green) (same a a)) (same ?c blue)))
  ((first ?c) if (colour ?c) !)
  ((other ?c) if (first ?f) (colour ?c) (not (same ?c ?f)) (cut))
  ((count-to ?limit) if
     (repeat) (retract ((ticks ?n))) (assert ((ticks [+ ?n 1]))) (same [+ ?n 1] ?limit) !)
  ((ticks 0)))
((colour ?c)(print colour "is" ?c (1 "a b"))(same ?c blue))
((first ?a)(other ?b))
((or))
((count-to 3)(ticks ?n))

; Variable predicates and variable goals.
(assert
  ((P a b)) ((Q)) ((R b b))
  ((apply-to-ab ?pred) if (?pred a b))
  ((exec ?goal) if ?goal))
(apply-to-ab P)
(apply-to-ab R)
((exec (P a ?x))(exec Q)(exec [P ?y b])(exec (not (R a b))))
((findall ?c (colour ?c) ?all))

; Assert and retract, with each form of argument.
dynamic flag likes unheard
(unheard of)
(exec (unheard of either))
((assert flag [likes ann tea] ((likes bob ?drink) if (likes ann ?drink) (not (flag)))))
(likes bob ?what)
((retract flag)(likes bob ?what))
list likes
((retract ((likes bob ?d) . ?tail)))
((retract ((likes ? ?)))(likes ? ?))
(assert ((likes cy milk)))
(likes ?who ?what)

; Evaluable functors.
(assert
  ((factorial 0 1))
  ((factorial ?n [* ?n ?rest]) if (> ?n 0) (factorial [- ?n 1] ?rest))
  ((ratio ?x ?y [/ ?x ?y]) if (not (same ?y 0))))
((same [strcat abc def] abcdef))
((same ?x [strcat a 1 "b c"])(same [strlen ?x] ?n))
((same [strtonum "12"] 12)(same [numtostr 12] "12")(same [/ 6 2] 3)(same ?half [/ 7 2]))
(factorial 20 ?f)
(factorial 3 6)
(factorial 3 7)
((same ?sum [+ ?later 1])(same ?later 2))
((same [- ?key ?value] [- a 1]))
(ratio 1 0 ?r)
((< [* 2 3] 7))

; Rules in several places, and a file of the other syntax.
multifile part
(assert ((part wheel)) ((twice ?x [* 2 ?x])))
consult mixed/edinburgh.pl
(assert ((part axle)))
closepred part
((quadruple 3 ?n)(parts ?parts))
quit
(this is never read
