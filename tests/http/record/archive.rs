//! A backup taken apart, as the manual describes it.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{Read, Write},
    path::{Path, PathBuf},
};

use serde_json::Value;
use sha2::{Digest, Sha256};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::support::World;

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// Runs `fuelcase backup`, and returns the file's whole path.
#[track_caller]
pub fn back_up(world: &World, name: &str) -> String {
    world.run(&["backup", name]);
    world.folder.path().join(name).to_str().unwrap().to_owned()
}

#[derive(Clone)]
pub struct Archive {
    pub manifest: Value,
    /// All but the manifest.
    pub entries: BTreeMap<String, Vec<u8>>,
}

impl Archive {
    pub fn read(path: impl AsRef<Path>) -> Self {
        let mut zip = ZipArchive::new(File::open(path).unwrap()).unwrap();
        let names: Vec<_> = zip.file_names().map(|name| name.unwrap().into_owned()).collect();
        let mut entries = BTreeMap::<_, Vec<u8>>::new();
        for name in names {
            zip.by_name(&name).unwrap().read_to_end(entries.entry(name.clone()).or_default()).unwrap();
        }
        Self { manifest: serde_json::from_slice(&entries.remove("manifest.json").unwrap()).unwrap(), entries }
    }

    pub fn write(&self, path: PathBuf) -> String {
        let mut zip = ZipWriter::new(File::create(&path).unwrap());
        let manifest = ("manifest.json".to_owned(), self.manifest.to_string().into_bytes());
        for (name, bytes) in self.entries.clone().into_iter().chain([manifest]) {
            zip.start_file(name, SimpleFileOptions::default()).unwrap();
            zip.write_all(&bytes).unwrap();
        }
        zip.finish().unwrap();
        path.to_str().unwrap().to_owned()
    }

    pub fn table(&self, name: &str) -> String {
        String::from_utf8(self.entries[&format!("tables/{name}.jsonl")].clone()).unwrap()
    }

    /// Changes a table, and the manifest to match.
    pub fn rewrite(&mut self, table: &str, change: impl FnOnce(String) -> String) {
        let rows = change(self.table(table));
        self.manifest["tables"][table]["sha256"] = sha256(&rows).into();
        self.entries.insert(format!("tables/{table}.jsonl"), rows.into_bytes());
    }

    pub fn remove_table(&mut self, name: &str) {
        self.manifest["tables"].as_object_mut().unwrap().remove(name).unwrap();
        self.entries.remove(&format!("tables/{name}.jsonl"));
    }
}
