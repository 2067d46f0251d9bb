% Who may do what to which document. The host asserts member_of/2.

:- dynamic member_of/2.

decide(request(User, _, _), deny(suspended)) :-
    member_of(User, suspended), !.
decide(request(User, Action, Document), allow(Reason)) :-
    permits(User, Action, Document, Reason), !.
decide(_, deny(no_rule)).

permits(User, _, document(User, _), owner).
permits(User, Action, document(_, Labels), Role) :-
    has_role(User, Role),
    grant(Role, Action, Clearance),
    subset(Labels, Clearance).

has_role(User, Role) :-
    member_of(User, Group),
    includes(Group, Role).

includes(Role, Role).
includes(Senior, Role) :-
    above(Senior, Junior),
    includes(Junior, Role).

above(admin, editor).
above(editor, reader).

grant(reader, read, [public, internal]).
grant(editor, write, [public, internal]).
grant(admin, read, [public, internal, secret]).
grant(admin, delete, [public, internal, secret]).
