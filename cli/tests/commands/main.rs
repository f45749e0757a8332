//! The command line, as its users run it.

mod check;
mod dialects;
mod documentation;
mod figures;
mod files;
mod histories;
mod systems;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

const COUNTERS: &str = "const N = 2
object Racy { shared n = 0; method next() { let old = n; n = old + 1; return old } }
atomic object Counter { shared n = 0; method next() { return faa(n, 1) } }
workload W { threads N { next() } }
workload Endless { threads N { forever next() } }
client Coin { shared x = 0; thread { x = next() + flip() } }
";

struct Outcome {
    code: i32,
    out: String,
    errors: String,
}

impl Outcome {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.errors))
    }

    fn verdicts(&self) -> Vec<String> {
        self.json()["checks"]
            .as_array()
            .unwrap()
            .iter()
            .map(|check| check["verdict"].as_str().unwrap().to_owned())
            .collect()
    }
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A folder whose `m.lks` has the counters and `checks`.
    fn counters(checks: &str) -> Folder {
        Folder::with(&[("m.lks", &format!("{COUNTERS}{checks}"))])
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn run(&self, arguments: &str) -> Outcome {
        run_in(self.0.path(), arguments)
    }
}

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    command.args(arguments.split_whitespace()).current_dir(folder).env_remove("LOCKSTEP_URL");
    command
}

fn run_in(folder: &Path, arguments: &str) -> Outcome {
    let output = command(folder, arguments).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: output.status.code().unwrap(), out, errors }
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}
