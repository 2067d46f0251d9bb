//! One flipped bit, in a file too large to be checked whole when it is opened.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};

use plc_runtime::{Engine, Out, Program};

const PAGE: usize = 4096;
const BRANCH: u8 = 2;
/// The bits of the header that no checksum covers and that say which commit holds.
const FLAGS: [usize; 4] = [72, 73, 74, 75];

const PROGRAM: &str = "
:- dynamic row/2.
fill(File) :-
    opendb(File), createdb(row, yn), format(string(Padding), '~`xt~6000|', []),
    db_transaction(forall(between(1, 599, N), assertz(row(N, Padding)))),
    assertz(row(600, last)).
outcome(File, Outcome) :-
    catch(( opendb(File), is_whole -> Outcome = whole ; Outcome = wrong ), error(database_error(Outcome), _), true),
    closedb.
is_whole :-
    findall(N, row(N, _), Ns), numlist(1, 600, Ns),
    forall(( between(1, 30, N), Key is 20 * N ), row(Key, _)),
    assertz(row(0, new)), retract(row(300, _)).
";

static HAS_PANICKED: AtomicBool = AtomicBool::new(false);

fn engine() -> Engine {
    let mut engine = Program::empty().engine().unwrap();
    plc_relations::enable(&mut engine);
    engine.consult(PROGRAM).unwrap();
    engine
}

#[test]
fn a_flipped_bit_gives_every_row_or_an_error() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        HAS_PANICKED.store(true, Ordering::Relaxed);
        report(panic);
    }));
    let folder = tempfile::tempdir().unwrap();
    let [good, bad] = ["good", "bad"].map(|name| folder.path().join(name).display().to_string());
    let mut writer = engine();
    assert_eq!(writer.holds("fill", (&*good,)), Ok(true));
    // While it is open, the file is as a program leaves it when it exits.
    let bytes = fs::read(&good).unwrap();
    assert!(bytes.len() > 4 << 20);

    let mut random = fastrand::Rng::with_seed(1);
    // The version of each commit, and other bits of the header.
    let mut bits = [&FLAGS[..], &[64 * 8, 192 * 8 + 2]].concat();
    bits.extend((0..10).map(|_| random.usize(..320 * 8)));
    for page in (PAGE..bytes.len()).step_by(PAGE).filter(|&page| bytes[page] != 0 && bytes[page] <= BRANCH) {
        if bytes[page] == BRANCH {
            // The low bits of a child's number, and the high ones, which are its size.
            let children = page + 8 + 16 * (usize::from(bytes[page + 2]) + 1);
            bits.extend([(children + 8) * 8, (children + 8) * 8 + 63]);
        } else if random.usize(..25) == 0 {
            bits.push(page * 8 + random.usize(..32 * 8));
        }
    }

    assert_eq!(writer.holds("closedb", ()), Ok(true));
    let closed = fs::read(&good).unwrap();
    let flips = bits.into_iter().map(|bit| (&bytes, bit)).chain(FLAGS.map(|bit| (&closed, bit)));

    let (mut reader, mut refusals) = (engine(), 0);
    for (bytes, bit) in flips {
        let mut bytes = bytes.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        fs::write(&bad, bytes).unwrap();
        let outcome: String = reader.once("outcome", (&*bad, Out)).unwrap().unwrap();
        assert!(["whole", "damaged"].contains(&&*outcome), "bit {bit}: {outcome}");
        assert!(!HAS_PANICKED.load(Ordering::Relaxed), "bit {bit}");
        refusals += usize::from(outcome == "damaged");
    }
    assert!(refusals > 20, "{refusals}");
    fs::write(&bad, &bytes).unwrap();
    assert_eq!(reader.once("outcome", (&*bad, Out)), Ok(Some("whole".to_owned())));
}
