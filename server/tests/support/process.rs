//! Starts the real program and waits on what it does, never on the clock.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, Once};
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

use rustix::process::{Pid, Signal, kill_process, test_kill_process};

/// Turns a hang into a failure. Nothing that works comes near it.
const PATIENCE: Duration = Duration::from_secs(120);

/// The program, with a data folder of its own in place of the user's. `MACROPLACE_PROGRAM` names an
/// installed one to test instead.
pub fn program() -> Command {
    let installed = env::var_os("MACROPLACE_PROGRAM");
    let mut command = Command::new(installed.unwrap_or(env!("CARGO_BIN_EXE_macroplace").into()));
    command
        .stdin(Stdio::null())
        .env_remove("RUST_LOG")
        .env_remove("MACROPLACE_TOKEN");
    command.env("XDG_DATA_HOME", new_data_home());
    command
}

/// A path that nothing else uses. What earlier test runs left beside it is cleared away.
fn new_data_home() -> PathBuf {
    static SWEEP: Once = Once::new();
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let homes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("data");
    let own = homes.join(process::id().to_string());
    SWEEP.call_once(|| {
        for home in fs::read_dir(&homes).into_iter().flatten().flatten() {
            let owner = (home.file_name().to_str()).and_then(|id| Pid::from_raw(id.parse().ok()?));
            if home.path() == own || owner.is_some_and(|id| test_kill_process(id).is_err()) {
                let _ = fs::remove_dir_all(home.path());
            }
        }
    });
    own.join(COUNT.fetch_add(1, Ordering::Relaxed).to_string())
}

/// Polls until `probe` gives something.
#[track_caller]
pub fn wait_until<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(began.elapsed() < PATIENCE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

/// A running program, which does not outlive its test.
pub struct Process(pub Child);

impl Process {
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    pub fn wait(&mut self) -> ExitStatus {
        wait_until("the program to exit", || self.0.try_wait().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// What a program has written so far. It is read all the time, so the program never blocks on it.
pub struct Transcript(Arc<Mutex<Vec<u8>>>);

impl Transcript {
    pub fn of(mut source: impl Read + Send + 'static) -> Self {
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let sink = bytes.clone();
        thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = source.read(&mut chunk) {
                sink.lock().unwrap().extend(&chunk[..length]);
            }
        });
        Self(bytes)
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.lock().unwrap()).into_owned()
    }

    /// Waits for `words`, and gives all the text so far.
    #[track_caller]
    pub fn wait_for(&self, words: &str) -> String {
        wait_until(&format!("{words:?} in the output"), || {
            Some(self.text()).filter(|text| text.contains(words))
        })
    }
}
