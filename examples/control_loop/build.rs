fn main() {
    plc::Build::new().file("src/diagnosis.pl").compile("diagnosis");
}
