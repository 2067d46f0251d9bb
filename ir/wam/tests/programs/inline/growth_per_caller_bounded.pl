% One caller may grow only so far, so the last seven of these 40 calls stay calls.
goal_expansion(ten(G), (G, G, G, G, G, G, G, G, G, G)).

pad :- f(_, _, _, _, _, _, _, _, _, _) = _.

main :- ten(pad), ten(pad), ten(pad), ten(pad).
