//! What `load_files/2` and its kin ask for.

use plc_frontend::source::Encoding;
use plc_ir::{Atom, Term, atom};

use super::Loaded;
use super::footprint::LOAD_HOOK;
use crate::core::Layer;
use crate::core::error::{Exception, Result};
use crate::core::options::Verdict;
use crate::io::streams::{StreamId, Unit};
use crate::machine::Machine;

/// What to do with a file that has been loaded before.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Reload {
    #[default]
    Always,
    IfChanged,
    Never,
}

/// The options of one load.
#[derive(Clone, Copy, Default)]
pub(crate) struct Request {
    pub reload: Reload,
    /// Whether a file that does not exist is passed over.
    pub is_optional: bool,
    /// Whether a name may have wildcards.
    pub expands: bool,
    pub reexports: bool,
    /// Takes the place of the module that the file declares.
    pub module: Option<Atom>,
    pub must_be_module: bool,
    pub may_redefine_module: bool,
    pub encoding: Option<Encoding>,
    pub stream: Option<StreamId>,
    /// Takes the place of the file's own time.
    pub modified: Option<f64>,
    pub derived_from: Option<Atom>,
    /// Whether the load goes without a `load_context` property.
    pub is_unregistered: bool,
    /// Whether the file's style checks outlast it.
    pub shares_style: bool,
}

impl Machine {
    /// The request in a list of options, and what to import.
    pub(crate) fn want_request(&mut self, options: Term) -> Result<(Request, Term)> {
        const CONDITIONS: &[(&str, Reload)] = &[
            ("true", Reload::Always),
            ("changed", Reload::IfChanged),
            ("exists", Reload::IfChanged),
            ("not_loaded", Reload::Never),
        ];
        let (mut request, mut imports) = (Request::default(), atom!("all").into());
        self.for_each_option(options, "load_option", |m, name, value| {
            let (truth, word) = (m.boolean_of(value), m.name_of(value));
            let only = |is_supported: bool| if is_supported { Verdict::Taken } else { Verdict::BadValue };
            Ok(match name {
                "if" => {
                    request.is_optional = word == Some("exists");
                    let reload = m.choice_of(value, CONDITIONS);
                    Verdict::store(
                        &mut request.reload,
                        Some(reload.ok_or_else(|| m.domain_error("load_condition", value))?),
                    )
                }
                "imports" => Verdict::store(&mut imports, Some(value)),
                "reexport" => Verdict::store(&mut request.reexports, truth),
                "expand" => Verdict::store(&mut request.expands, truth),
                "module" => Verdict::store(&mut request.module, value.as_atom().map(Some)),
                "must_be_module" => Verdict::store(&mut request.must_be_module, truth),
                "redefine_module" => Verdict::store(
                    &mut request.may_redefine_module,
                    truth.or((word == Some("ask")).then_some(false)),
                ),
                "encoding" => {
                    Verdict::store(&mut request.encoding, word.and_then(Encoding::from_name).map(Some))
                }
                "stream" => Verdict::store(
                    &mut request.stream,
                    Some(Some(m.want_input(Some(value), Unit::Character)?)),
                ),
                "modified" => Verdict::store(&mut request.modified, Some(Some(m.eval(value)?.to_f64()))),
                "derived_from" => {
                    let name = m.text_of(value)?;
                    Verdict::store(&mut request.derived_from, Some(Some(m.program.atoms.intern(&name))))
                }
                "register" => Verdict::store(&mut request.is_unregistered, truth.map(|truth| !truth)),
                "scope_settings" => Verdict::store(&mut request.shares_style, truth.map(|truth| !truth)),
                "format" => only(word == Some("source")),
                "sandboxed" => only(truth == Some(false)),
                "dialect" => only(word == Some("swi")),
                // The others, such as `silent`, `optimise` and `qcompile`, change no answer.
                _ => Verdict::Taken,
            })
        })?;
        Ok((request, imports))
    }

    /// Loads each file in `files`, a name or nested lists of names, and imports from it.
    pub(crate) fn load_files(
        &mut self,
        files: Term,
        options: Term,
        request: Request,
        imports: Term,
    ) -> Result<()> {
        let is_list = self.strip_module(atom!("user"), files)?.1.as_cons().is_some();
        let specs = self.spec_members(atom!("user"), files)?;
        let (options, imports) = (self.root(options), self.root(imports));
        let specs: Vec<(Atom, _)> =
            specs.into_iter().map(|(module, spec)| (module, self.root(spec))).collect();
        let result = specs.into_iter().try_for_each(|(module, spec)| {
            let result = (|| {
                if request.stream.is_none()
                    && self.hook_loads(module, self.rooted(spec), self.rooted(options))?
                {
                    return Ok(());
                }
                let loaded = self.load_requested(module, self.rooted(spec), request)?;
                loaded.into_iter().try_for_each(|loaded| {
                    self.import_from(module, loaded, self.rooted(imports), request.reexports)
                })
            })();
            // One file of a list does not keep the others from loading.
            match result {
                Err(Exception::Error(_)) if is_list && !self.is_iso() => self.absorb(result),
                result => result,
            }
        });
        self.unroot(options);
        result
    }

    fn load_requested(&mut self, module: Atom, spec: Term, request: Request) -> Result<Vec<Loaded>> {
        if let Some(stream) = request.stream {
            let name = self.text_of(spec)?;
            return Ok(vec![self.load_stream(module, &name, stream, request)?]);
        }
        let found = self.find_wanted_sources(spec, request)?;
        found.into_iter().map(|found| self.load_found(module, found, request)).collect()
    }

    /// Whether `prolog_load_file/2` has seen to a file.
    fn hook_loads(&mut self, module: Atom, spec: Term, options: Term) -> Result<bool> {
        let spec = self.heap.compound(atom!(":"), &[module.into(), spec]);
        let hook = self.heap.compound(LOAD_HOOK, &[spec, options]);
        self.run_hook(atom!("user"), hook, hook)
    }
}
