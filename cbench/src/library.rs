//! Loads the release libqic.so, and compiles and loads the C drivers in `cbench/c`.
//!
//! Doing this at run time keeps the peers' packages out of the workspace's build.

use crate::htscodecs;
use crate::shell::{Scratch, c_compiler, make, output_of, repository, work_folder};
use anyhow::{Context, Result};
use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_LOCAL, RTLD_NOW};
use std::ffi::{CStr, c_char};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, OnceLock};
use std::time::SystemTime;
use std::{env, fs};

/// As a distribution would compile a codec: no -march.
const C_FLAGS: [&str; 7] =
    ["-std=c99", "-DQIC_FORCE_INLINE", "-O2", "-Wall", "-Wextra", "-Werror", "-fPIC"];

pub struct Qic {
    pub path: PathBuf,
    library: Library,
}

/// libqic, loaded so that the drivers' calls bind to it through their PLT, as a program's do.
pub fn qic() -> Result<&'static Qic> {
    static QIC: OnceLock<Qic> = OnceLock::new();
    // Tests come here on several threads, and two runs of make must not overlap.
    static LOADING: Mutex<()> = Mutex::new(());
    let _alone = LOADING.lock();
    if let Some(qic) = QIC.get() {
        return Ok(qic);
    }
    let path = match env::var_os("QIC_LIBRARY") {
        Some(path) => PathBuf::from(path),
        None => {
            make("lib")?;
            repository().join("target/lib/libqic.so")
        }
    };
    let library = unsafe { Library::open(Some(&path), RTLD_NOW | RTLD_GLOBAL) }
        .with_context(|| format!("cannot load {}", path.display()))?;
    Ok(QIC.get_or_init(|| Qic { path, library }))
}

pub fn cpu_level() -> Result<String> {
    let name = unsafe {
        CStr::from_ptr(qic()?.library.get::<extern "C" fn() -> *const c_char>("qic_cpu_level")?())
    };
    Ok(name.to_string_lossy().into_owned())
}

/// A command for a fresh process of this program, on the same library.
pub fn probe(name: &str) -> Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.args(["--probe", name]).env("QIC_LIBRARY", &qic()?.path);
    Ok(command)
}

fn newest_source() -> Result<SystemTime> {
    let mut newest = SystemTime::UNIX_EPOCH;
    for folder in ["cbench/c", "include", "include/qic"] {
        for entry in fs::read_dir(repository().join(folder))? {
            newest = newest.max(entry?.metadata()?.modified()?);
        }
    }
    Ok(newest)
}

/// Compiles `cbench/c/NAME.c` unless that was done since the sources last changed.
pub fn compile(name: &str, flags: &[&str]) -> Result<PathBuf> {
    let compiler = c_compiler();
    let suffix = compiler.to_string_lossy().replace('/', "_");
    let product = work_folder()?.join(format!("{name}-{suffix}"));
    let built = fs::metadata(&product).and_then(|metadata| metadata.modified());
    if built.unwrap_or(SystemTime::UNIX_EPOCH) > newest_source()? {
        return Ok(product);
    }
    let source = repository().join(format!("cbench/c/{name}.c"));
    let text = fs::read_to_string(&source).with_context(|| format!("cannot read {name}.c"))?;
    let libraries = text.lines().filter_map(|line| line.trim().strip_prefix("link:"));
    // Another run may be loading the product, so it is replaced in one step.
    let folder = Scratch::new()?;
    let unfinished = folder.path().join(name);
    let mut command = Command::new(compiler);
    command.args(C_FLAGS).args(flags).arg("-I").arg(repository().join("include"));
    command.arg(source).arg("-o").arg(&unfinished).args(libraries.flat_map(str::split_whitespace));
    if text.contains("#include <htscodecs/") {
        command.args(htscodecs::flags()?).args(["-lm", "-lpthread"]);
    }
    output_of(&mut command).with_context(|| {
        format!("cannot compile {name}.c; scripts/packages/bench.txt names the peers' packages")
    })?;
    fs::rename(unfinished, &product)?;
    Ok(product)
}

/// Builds `cbench/c/NAME.c` in `folder`, as a program on the libqic that is being measured. At -O3
/// its loops become vector code, as its peers' are.
pub fn link_program(name: &str, folder: &Path) -> Result<PathBuf> {
    let (library, program) = (folder.join("libqic.so.1"), folder.join(name));
    fs::copy(&qic()?.path, &library)?;
    let mut command = Command::new(c_compiler());
    command.args(C_FLAGS).arg("-O3").arg("-I").arg(repository().join("include"));
    command.arg(repository().join(format!("cbench/c/{name}.c"))).arg(library);
    output_of(command.args(["-Wl,-rpath,$ORIGIN", "-o"]).arg(&program))?;
    Ok(program)
}

/// The address of `name` in a driver, which stays loaded for good.
///
/// # Safety
/// `T` must be the pointer type that the driver defines it with.
pub unsafe fn symbol<T: Copy>(driver: &str, name: &str) -> Result<T> {
    qic()?;
    let path = compile(driver, &["-shared"])?;
    let library = unsafe { Library::open(Some(&path), RTLD_NOW | RTLD_LOCAL) }
        .with_context(|| format!("cannot load the driver {driver}"))?;
    let address = *unsafe { library.get::<T>(name) }?;
    std::mem::forget(library);
    Ok(address)
}
