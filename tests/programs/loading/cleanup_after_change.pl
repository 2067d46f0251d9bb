% The library's code for a clean-up goes on after its caller has become out of date.
colour(red).
replace :- open_string("colour(blue).", Stream), load_files(newer, [stream(Stream)]).
main :- setup_call_cleanup(replace, ( colour(X), writeln(X) ), writeln(cleaned_up)).
