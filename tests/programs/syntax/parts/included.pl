:- prolog_load_context(file, File), file_base_name(File, Name), assertz(seen(Name)).
branch(included).
