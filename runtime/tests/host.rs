//! An engine whose standard streams are the test's: devices that misbehave, the sandbox, and the
//! prompt of the parenthesised syntax.

use std::io::{self, Cursor, Read, Write};
use std::sync::{Arc, Mutex};

use plc_runtime::{Engine, EngineOptions, Prompted};

/// Collects what is written to any of its clones.
#[derive(Clone, Default)]
struct Screen(Arc<Mutex<Vec<u8>>>);

impl Screen {
    fn text(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Broken(io::ErrorKind);

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Gives one byte at a time, as a slow pipe may.
struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

/// An engine that reads `input`, and writes output and errors to one screen.
fn engine_reading(input: impl Into<Vec<u8>>) -> (Engine, Screen) {
    let (mut engine, screen) = (Engine::new(EngineOptions::default()).unwrap(), Screen::default());
    engine.set_standard_input(Trickle(Cursor::new(input.into())));
    engine.set_standard_output(screen.clone()).unwrap();
    engine.set_standard_error(screen.clone()).unwrap();
    (engine, screen)
}

/// Answers the whole input, and returns the exit status.
fn converse(engine: &mut Engine, answer: fn(&mut Engine, &str) -> Prompted) -> i32 {
    loop {
        if let Prompted::Halted(status) = answer(engine, "?- ") {
            return engine.finish(status);
        }
    }
}

#[test]
fn output_and_errors_keep_their_order() {
    let (mut engine, screen) = engine_reading("write(a), write(user_error, b), write(c), halt.\n");
    assert_eq!(converse(&mut engine, Engine::answer_query), 0);
    assert_eq!(screen.text(), "abc");
}

#[test]
fn characters_may_arrive_in_pieces_or_in_latin_1() {
    let query = "forall(between(1, 3, _), (read_line_to_string(user_input, S), writeq(S))), halt.\n";
    let (mut engine, screen) =
        engine_reading([query.as_bytes(), "é😀\r\n".as_bytes(), b"caf\xe9 \xe9"].concat());
    converse(&mut engine, Engine::answer_query);
    assert_eq!(screen.text(), "\"é😀\"\"café é\"end_of_file");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let (mut engine, screen) = engine_reading("catch((repeat, writeln(more), fail), _, true).\n");
    engine.set_standard_output(Broken(io::ErrorKind::BrokenPipe)).unwrap();
    assert_eq!(converse(&mut engine, Engine::answer_query), 141);
    assert_eq!(screen.text(), "");
}

#[test]
fn output_that_is_lost_at_exit_is_an_error() {
    let (mut engine, screen) = engine_reading("write(lost), halt.\n");
    engine.set_standard_output(Broken(io::ErrorKind::StorageFull)).unwrap();
    assert_eq!(converse(&mut engine, Engine::answer_query), 2);
    assert!(screen.text().starts_with("error: could not write to standard output"), "{}", screen.text());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_at_close() {
    let (mut engine, screen) = engine_reading(
        "open('/dev/full', write, S), write(S, lost), catch(close(S), E, print_message(error, E)), \
         \\+ is_stream(S), halt.\n",
    );
    assert_eq!(converse(&mut engine, Engine::answer_query), 0);
    assert_eq!(screen.text(), "error: could not write (/dev/full: No space left on device)\n");
}

#[test]
fn a_sandbox_refuses_files_the_shell_and_the_environment() {
    let goals = "open(f, write, _), open(pipe(true), read, _), see(f), tell(f), consult(f), exists_file(f), \
        delete_file(f), directory_files('.', _), expand_file_name('*', _), absolute_file_name(f, _), \
        working_directory(D, D), tmp_file(f, _), shell(true), getenv('HOME', _), setenv(a, b), \
        read_file_to_string(f, _, [])";
    let (mut engine, screen) = engine_reading(format!(
        "catch(set_prolog_flag(sandboxed, false), _, true), \
         forall(member(G, [{goals}]), catch((ignore(G), print(G)), error(permission_error(access, _, _), _), true)), \
         open_string(\"done.\", S), read(S, T), write(T), halt.\n"
    ));
    engine.set_sandboxed(true);
    converse(&mut engine, Engine::answer_query);
    assert_eq!(screen.text(), "done");
}

#[test]
fn the_parenthesised_prompt_takes_assertions_queries_and_commands() {
    let (mut engine, screen) = engine_reading(
        "(assert\n ((zebra ?x) if (striped ?x))\n ((striped henry)))\n\
         zebra ?who\n(assert ((striped zoe)))\n(zebra zoe) ; a comment\n((zebra tom))\nlist striped 2\nquit\nzebra ?x\n",
    );
    assert_eq!(converse(&mut engine, Engine::answer_vpi_input), 0);
    assert_eq!(screen.text(), "((zebra henry))\n((zebra zoe))\nno\n((striped zoe))\n");
}

#[test]
fn the_parenthesised_prompt_reports_errors_and_goes_on() {
    let (mut engine, screen) = engine_reading("(missing ?x)\n(a . )\n(= ?x 1)\n");
    let outcomes = [(); 4].map(|()| engine.answer_vpi_input("?- "));
    assert_eq!(outcomes, [Prompted::Error, Prompted::Error, Prompted::Answered, Prompted::Halted(0)]);
    engine.finish(0);
    for phrase in ["unknown procedure missing/1", "misplaced `.`", "((= 1 1))"] {
        assert!(screen.text().contains(phrase), "{}", screen.text());
    }
}

#[test]
fn the_parenthesised_prompt_steps_through_a_query() {
    let (mut engine, screen) = engine_reading(
        "(assert ((a ?x) if (b ?x)) ((b 1)))\ndebug\na ?x\nstep\nrerun\nsolve\nnodebug\nb ?x\n",
    );
    converse(&mut engine, Engine::answer_vpi_input);
    let text = screen.text();
    let ports: Vec<_> = text.split_whitespace().filter(|word| ["Call:", "Exit:"].contains(word)).collect();
    assert_eq!(ports, ["Call:"; 3], "{text}");
    assert!(text.ends_with("((a 1))\n((b 1))\n"), "{text}");
}
