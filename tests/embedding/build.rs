fn main() {
    plc::Build::new().file("prolog/rules.pl").compile("rules");
    plc::Build::new().file("prolog/other.pl").iso(true).opt_level(0).compile("other");
}
