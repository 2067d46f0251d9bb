:- module(ctypes,
          [ is_alnum/1, is_alpha/1, is_ascii/1, is_cntrl/1, is_csym/1, is_csymf/1, is_digit/1,
            is_digit/3, is_graph/1, is_lower/1, is_upper/1, is_print/1, is_punct/1, is_space/1,
            is_white/1, is_endline/1, is_newline/1, is_period/1, is_quote/1, to_lower/2,
            to_upper/2, upper_lower/2, is_endfile/1, is_newpage/1, is_paren/2
          ]).

%! is_alnum(?Code): Code is a letter or a digit.
is_alnum(Code) :- code_type(Code, alnum).

%! is_alpha(?Code): Code is a letter, a digit or an underscore.
is_alpha(Code) :- code_type(Code, alpha).

%! is_ascii(?Code): Code is below 128.
is_ascii(Code) :- code_type(Code, ascii).

%! is_cntrl(?Code): Code is a control character.
is_cntrl(Code) :- code_type(Code, cntrl).

%! is_csym(?Code): Code is one that may continue a name.
is_csym(Code) :- code_type(Code, csym).

%! is_csymf(?Code): Code is a letter or an underscore.
is_csymf(Code) :- code_type(Code, csymf).

%! is_digit(?Code): Code is a decimal digit.
is_digit(Code) :- code_type(Code, digit).

%! is_graph(?Code): Code is a visible character.
is_graph(Code) :- code_type(Code, graph).

%! is_lower(?Code): Code is a small letter.
is_lower(Code) :- code_type(Code, lower).

%! is_upper(?Code): Code is a capital letter.
is_upper(Code) :- code_type(Code, upper).

%! is_print(?Code): Code is a visible character or a space.
is_print(Code) :- code_type(Code, print).

%! is_punct(?Code): Code is a punctuation mark.
is_punct(Code) :- code_type(Code, punct).

%! is_space(?Code): Code is white space.
is_space(Code) :- code_type(Code, space).

%! is_white(?Code): Code is a space or a tab.
is_white(Code) :- code_type(Code, white).

%! is_endline(?Code): Code is one that ends a line.
is_endline(Code) :- code_type(Code, end_of_line).

%! is_newline(?Code): Code is the newline.
is_newline(Code) :- code_type(Code, newline).

%! is_period(?Code): Code is one that ends a sentence.
is_period(Code) :- code_type(Code, period).

%! is_quote(?Code): Code is a quotation mark.
is_quote(Code) :- code_type(Code, quote).

%! is_digit(?Code, +Base, ?Weight): Code is a digit of Base, up to 16, with Weight.
is_digit(Code, Base, Weight) :- code_type(Code, xdigit(Weight)), Weight < Base.

%! upper_lower(?Upper, ?Lower): These are the codes of a capital and its small letter.
upper_lower(Upper, Lower) :- code_type(Upper, upper(Lower)).

%! to_lower(+Code, -Lower): Lower is the small form of Code, or Code.
to_lower(Code, Lower) :- ( code_type(Code, upper(Small)) -> Lower = Small ; Lower = Code ).

%! to_upper(+Code, -Upper): Upper is the capital form of Code, or Code.
to_upper(Code, Upper) :- ( code_type(Code, lower(Capital)) -> Upper = Capital ; Upper = Code ).

%! is_endfile(?Code): Code is -1, which stands for the end of the input.
is_endfile(-1).

%! is_newpage(?Code): Code is the form feed.
is_newpage(12).

%! is_paren(?Open, ?Close): These are the codes of a pair of brackets.
is_paren(0'(, 0')).
is_paren(0'[, 0']).
is_paren(0'{, 0'}).
