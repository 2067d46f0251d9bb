//! The driver that writes an object file.

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, DataId, Linkage, Module, ModuleResult};
use cranelift_object::{ObjectBuilder, ObjectModule};
use plc_ir::layout::{EmbeddedProgram, WORD};

use super::link::DATA;
use super::{Compiled, Error, Result, target_isa};

/// The one symbol that an object exports.
#[derive(Clone, Copy, Debug)]
pub enum Entry<'a> {
    /// `main`, which runs the program with these extensions of the runtime.
    Main(&'a [&'a str]),
    /// The [`EmbeddedProgram`] that `plc_runtime::program!` finds by this name.
    Library(&'a str),
}

impl Compiled {
    /// `image` is the snapshot of the program that was compiled.
    pub fn into_object(self, image: &[u8], entry: Entry) -> Result<Vec<u8>> {
        let failed = |cause| Error::internal("the object file", cause);
        let isa = target_isa(&self.options, true)?;
        let mut module = ObjectModule::new(
            ObjectBuilder::new(isa, "program", cranelift_module::default_libcall_names()).map_err(failed)?,
        );
        self.define(&mut module)
            .and_then(|()| self.define_entry(&mut module, image, entry))
            .map_err(failed)?;
        module.finish().emit().map_err(|cause| Error::internal("the object file", cause))
    }

    fn define_entry(&self, module: &mut ObjectModule, image: &[u8], entry: Entry) -> ModuleResult<()> {
        let image_id = module.declare_data("plc.image", Linkage::Local, false, false)?;
        let mut description = DataDescription::new();
        description.define(image.into());
        description.set_align(WORD as u64);
        module.define_data(image_id, &description)?;
        match entry {
            Entry::Main(extensions) => self.define_main(module, image_id, image.len(), extensions),
            Entry::Library(name) => {
                self.define_library(module, &format!("plc_program_{name}"), image_id, image.len())
            }
        }
    }

    fn define_library(
        &self,
        module: &mut ObjectModule,
        symbol: &str,
        image: DataId,
        image_len: usize,
    ) -> ModuleResult<()> {
        use std::mem::offset_of;
        let id = module.declare_data(symbol, Linkage::Export, false, false)?;
        let mut bytes = vec![0; size_of::<EmbeddedProgram>()];
        bytes[offset_of!(EmbeddedProgram, image_len)..][..WORD].copy_from_slice(&image_len.to_le_bytes());
        let mut description = DataDescription::new();
        description.define(bytes.into());
        description.set_align(WORD as u64);
        let pointers = [
            (offset_of!(EmbeddedProgram, image), image, 0),
            (offset_of!(EmbeddedProgram, native), DataId::from_u32(DATA), self.data.program),
        ];
        for (place, target, offset) in pointers {
            let target = module.declare_data_in_data(target, &mut description);
            description.write_data_addr(place as u32, target, offset as i64);
        }
        module.define_data(id, &description)
    }

    /// `main(argc, argv)` is `plc_main(argc, argv, image, image_len, native, extensions, count)`.
    fn define_main(
        &self,
        module: &mut ObjectModule,
        image: DataId,
        image_len: usize,
        extensions: &[&str],
    ) -> ModuleResult<()> {
        let list = define_extension_list(module, extensions)?;
        let mut context = module.make_context();
        context.func.signature.params = [I32, I64].map(AbiParam::new).into();
        context.func.signature.returns.push(AbiParam::new(I32));
        let main = module.declare_function("main", Linkage::Export, &context.func.signature)?;
        let mut signature = context.func.signature.clone();
        signature.params.extend([AbiParam::new(I64); 5]);
        let runtime = module.declare_function("plc_main", Linkage::Import, &signature)?;
        let runtime = module.declare_func_in_func(runtime, &mut context.func);
        let [image, data, list] = [image, DataId::from_u32(DATA), list]
            .map(|id| module.declare_data_in_func(id, &mut context.func));

        let mut builder_context = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut builder_context);
        let block = builder.create_block();
        builder.append_block_params_for_function_params(block);
        builder.switch_to_block(block);
        let mut args = builder.block_params(block).to_vec();
        let data = builder.ins().symbol_value(I64, data);
        args.push(builder.ins().symbol_value(I64, image));
        args.push(builder.ins().iconst(I64, image_len as i64));
        args.push(builder.ins().iadd_imm_u(data, self.data.program as i64));
        args.push(builder.ins().symbol_value(I64, list));
        args.push(builder.ins().iconst(I64, extensions.len() as i64));
        let call = builder.ins().call(runtime, &args);
        let status = builder.inst_results(call)[0];
        builder.ins().return_(&[status]);
        builder.seal_all_blocks();
        builder.finalize(module.target_config());
        module.define_function(main, &mut context)
    }
}

/// The addresses of the extensions. Referring to one is what has the linker keep it.
fn define_extension_list(module: &mut ObjectModule, names: &[&str]) -> ModuleResult<DataId> {
    let list = module.declare_data("plc.extensions", Linkage::Local, false, false)?;
    let mut description = DataDescription::new();
    description.define(vec![0; WORD * names.len().max(1)].into());
    description.set_align(WORD as u64);
    for (index, name) in names.iter().enumerate() {
        let extension =
            module.declare_data(&format!("plc_extension_{name}"), Linkage::Import, false, false)?;
        let extension = module.declare_data_in_data(extension, &mut description);
        description.write_data_addr((index * WORD) as u32, extension, 0);
    }
    module.define_data(list, &description)?;
    Ok(list)
}
