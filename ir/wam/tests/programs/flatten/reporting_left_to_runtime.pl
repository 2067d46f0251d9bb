% print_message/2 has much code behind it and is seldom hot, so it is called through the runtime.
main :- print_message(informational, format("done", [])).
