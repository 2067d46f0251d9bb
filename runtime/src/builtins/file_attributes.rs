//! The links, permissions and times of files.

use std::fs::{self, File, FileTimes, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use plc_ir::Term;

use super::builtins;
use super::files::on_path;
use crate::core::error::Result;
use crate::core::text::TextKind;
use crate::machine::Machine;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

builtins! {
    /// (+File, -Link, -Target) File is a symbolic link that holds Link, and leads in the end to Target.
    ext Det "read_link" [Touches(Outside::FileNames), MakesNames] fn read_link(m, file, link, target) {
        let path = m.want_path(file)?;
        let Ok(held) = fs::read_link(&path) else { return Ok(false) };
        let follow = |path: &std::path::PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
        let chain = std::iter::successors(Some(Path::new(&path).to_owned()), follow);
        let Some((..MAX_LINKS, end)) = chain.take(MAX_LINKS + 1).enumerate().last() else { return Ok(false) };
        Ok(m.unify_text(link, TextKind::Atom, &held.to_string_lossy())
            && m.unify_text(target, TextKind::Atom, &end.to_string_lossy()))
    }

    /// (+Target, +Link, +Kind) Makes Link a hard or a symbolic link to Target.
    ext Det "link_file" [Changes(File, 1), Touches(Outside::Changes)] fn link_file(m, target, link, kind) {
        let target = m.want_path(target)?;
        m.want_atom(kind)?;
        let Some(is_hard) = m.choice_of(kind, &[("hard", true), ("symbolic", false)]) else {
            return Err(m.domain_error("link_type", kind));
        };
        on_path(m, "create", "file", link, |link| if is_hard { fs::hard_link(target, link) } else { symlink(target, link) })?;
        Ok(true)
    }

    /// (+File, -Mode, -Accessed, -Modified, -Changed) The permission bits and the times of File.
    lib Det "$file_status" [Touches(Outside::FileContents)] fn file_status(m, file, mode, accessed, modified, changed) {
        let status = on_path(m, "read", "file", file, |path| fs::metadata(path))?;
        let times = [
            (accessed, status.atime(), status.atime_nsec()),
            (modified, status.mtime(), status.mtime_nsec()),
            (changed, status.ctime(), status.ctime_nsec()),
        ];
        Ok(m.unify(mode, Term::small((status.mode() & 0o7777).into())) && times.into_iter().all(|(wanted, seconds, nanoseconds)| {
            let time = m.heap.float(seconds as f64 + nanoseconds as f64 / 1e9);
            m.unify(wanted, time)
        }))
    }

    /// (+File, +Mode) Gives File these permission bits.
    lib Det "$set_file_mode" [Touches(Outside::Changes)] fn set_file_mode(m, file, mode) {
        let permissions = Permissions::from_mode((m.want_natural(mode)? & 0o7777) as u32);
        on_path(m, "chmod", "file", file, |path| fs::set_permissions(path, permissions)).map(|()| true)
    }

    /// (+File, +Accessed, +Modified) Gives File these times.
    lib Det "$set_file_times" [Touches(Outside::Changes)] fn set_file_times(m, file, accessed, modified) {
        let times = FileTimes::new().set_accessed(want_time(m, accessed)?).set_modified(want_time(m, modified)?);
        on_path(m, "set_time", "file", file, |path| File::open(path)?.set_times(times)).map(|()| true)
    }
}

fn want_time(m: &mut Machine, stamp: Term) -> Result<SystemTime> {
    let seconds = m.eval(stamp)?.to_f64();
    let time = Duration::try_from_secs_f64(seconds.abs()).ok().and_then(|span| {
        if seconds < 0.0 { UNIX_EPOCH.checked_sub(span) } else { UNIX_EPOCH.checked_add(span) }
    });
    time.ok_or_else(|| m.domain_error("time", stamp))
}
