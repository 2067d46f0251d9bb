:- forall(member(Key, [source, file]), ( prolog_load_context(Key, Path), file_base_name(Path, Base), print(Key-Base), nl )).
