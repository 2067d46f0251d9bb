fn main() {
    plc::Build::new().file("src/policy.pl").compile("policy");
}
