% Sets things up, once it has been loaded, for the file that loads it.
:- initialization(assertz(term_expansion(greeting, fact(hello)))).
:- initialization(( statistics(runtime, _), source_location(File, _), file_base_name(File, Name), writeln(Name) )).
