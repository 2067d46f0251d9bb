% plc examples/hello.pl && ./hello

main :- format("Hello, world!~n").
