//! Puts compiled functions and their data into a Cranelift module, for either driver.

use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, ModuleResult};
use plc_ir::layout::{StackMap, WORD};

use super::Compiled;
use super::data::Word;

/// How Cranelift's modules number the two kinds of symbol.
pub(crate) const FUNCTION_NAMESPACE: u32 = 0;
pub(crate) const DATA_NAMESPACE: u32 = 1;
/// The data objects, in the order of their declaration.
pub(crate) const DATA: u32 = 0;
pub(crate) const STACK_MAPS: u32 = 1;

impl Compiled {
    /// Must come first in `module`: the code refers to symbols by their numbers.
    pub(super) fn define(&self, module: &mut impl Module) -> ModuleResult<()> {
        let data = module.declare_data("plc.data", Linkage::Local, false, false)?;
        let maps = module.declare_data("plc.stack_maps", Linkage::Local, false, false)?;
        for (index, function) in self.functions.iter().enumerate() {
            let id = module.declare_function(&function.name, Linkage::Local, &function.signature)?;
            assert_eq!(id.as_u32() as usize, index, "two functions are named {}", function.name);
        }
        for (index, function) in self.functions.iter().enumerate() {
            module.define_function_bytes(
                FuncId::from_u32(index as u32),
                function.alignment,
                &function.bytes,
                &function.relocations,
            )?;
        }
        define_words(module, data, &self.data.words)?;
        define_words(module, maps, &self.stack_maps())
    }

    /// The functions are laid out in order, so the maps are in order of address.
    fn stack_maps(&self) -> Vec<Word> {
        let count: usize = self.functions.iter().map(|function| function.stack_maps.len()).sum();
        let mut words = vec![Word::Bits(count as u64)];
        let mut offsets = Vec::new();
        for (index, function) in self.functions.iter().enumerate() {
            for (return_offset, slots) in &function.stack_maps {
                let place = WORD + count * size_of::<StackMap>() + offsets.len() * WORD;
                words.extend([
                    Word::Function(index),
                    Word::Bits(u64::from(*return_offset) | (slots.len() as u64) << 32),
                    Word::Data(place),
                ]);
                offsets.extend(slots.chunks(2).map(|two| {
                    Word::Bits(two.iter().rev().fold(0, |word, slot| word << 32 | u64::from(*slot)))
                }));
            }
        }
        [words, offsets].concat()
    }
}

/// `Word::Data` refers to the object being defined.
fn define_words(module: &mut impl Module, id: DataId, words: &[Word]) -> ModuleResult<()> {
    let mut description = DataDescription::new();
    let itself = module.declare_data_in_data(id, &mut description);
    let mut bytes = Vec::with_capacity(words.len() * WORD);
    for word in words {
        let place = bytes.len() as u32;
        bytes.extend(if let Word::Bits(bits) = word { *bits } else { 0 }.to_le_bytes());
        match *word {
            Word::Bits(_) => {}
            Word::Data(offset) => description.write_data_addr(place, itself, offset as i64),
            Word::Function(index) => {
                let function = module.declare_func_in_data(FuncId::from_u32(index as u32), &mut description);
                description.write_function_addr(place, function);
            }
        }
    }
    description.define(bytes.into());
    description.set_align(WORD as u64);
    module.define_data(id, &description)
}
