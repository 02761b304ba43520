//! Replacing a file, so that a crash at any moment leaves either the old one or the new.

use crate::error::{Error, Result, error};
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Symbolic links are followed through so many steps.
const MOST_LINKS: usize = 40;

fn failure(verb: &str, path: &Path, cause: &io::Error) -> Error {
    error!(Domain, "cannot {verb} {}: {cause}", path.display())
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(|cause| failure("read", path, &cause))
}

/// Writes the bytes beside the file, syncs them, and renames them to it.
///
/// The draft is the name with `.partial` added. It is always the same, so that those of killed runs do not pile up.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_file(path, bytes).map_err(|cause| failure("write", path, &cause))
}

/// The same, with the error of the system.
///
/// # Errors
/// If the file cannot be written. An old one is then left as it was.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    by_way_of_draft(&resolved(path), bytes)
}

/// The file that a link stands for, which need not exist.
fn resolved(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_path_buf()), follow);
    chain.take(MOST_LINKS).last().unwrap_or_default()
}

fn by_way_of_draft(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if path.file_name().is_none() || old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let draft = path.with_added_extension("partial");
    let mut file = claim(&draft)?;
    let mut fill = || {
        file.set_len(0)?;
        // Not every file system has permissions.
        let _ = old.as_ref().map(|old| file.set_permissions(old.permissions()));
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&draft, path)
    };
    fill().inspect_err(|_| drop(fs::remove_file(&draft)))?;
    // The file is whole in any case. This makes its new name last, on the systems that can sync a folder.
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let _ = File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Opens the draft, after any other writer is done with it.
fn claim(draft: &Path) -> io::Result<File> {
    loop {
        let file = OpenOptions::new().write(true).create(true).truncate(false).open(draft)?;
        // Not every file system has locks. The writer before may have renamed what was opened.
        if file.lock().is_err() || is_at(&file, draft)? {
            return Ok(file);
        }
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let own = file.metadata()?.ino();
    Ok(fs::metadata(path).is_ok_and(|named| named.ino() == own))
}

#[cfg(not(unix))]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    let own = file.metadata()?;
    let key = |data: &fs::Metadata| (data.len(), data.modified().ok());
    Ok(fs::metadata(path).is_ok_and(|named| key(&named) == key(&own)))
}
