// node run-wasm.mjs MODULE [ARGUMENT...]: runs a C program for WASI, which sees the current folder,
// or Rust's tests for bare WebAssembly, with the imports of tests/vectors/harness/files_of_host.rs.
import { readFileSync, readdirSync, statSync } from "node:fs";
import wasi from "wasi";

const args = process.argv.slice(2);
const module = new WebAssembly.Module(readFileSync(args[0]));

function runProgram() {
  const system = new wasi.WASI({ version: "preview1", args, env: process.env, preopens: { ".": "." }, returnOnExit: true });
  return system.start(new WebAssembly.Instance(module, { wasi_snapshot_preview1: system.wasiImport }));
}

// A test that fails traps, which throws here.
function runTests() {
  let opened, reads = 0;
  const bytesAt = (address, len) => Buffer.from(exports.memory.buffer, address >>> 0, len);
  const host = {
    open(address, len) {
      const path = bytesAt(address, len).toString();
      opened = statSync(path).isDirectory() ? Buffer.from(readdirSync(path).join("\n")) : readFileSync(path);
      reads++;
      return opened.length;
    },
    read_opened: (address) => opened.copy(bytesAt(address, opened.length)),
    print: (address, len) => console.error(bytesAt(address, len).toString()),
  };
  const { exports } = new WebAssembly.Instance(module, { host });
  const status = exports.main(0, 0);
  if (WebAssembly.Module.imports(module).length > 0 && reads === 0) throw new Error("no test read a file");
  console.log(`the tests ended with status ${status}, after ${reads} reads`);
  return status;
}

const isProgram = WebAssembly.Module.exports(module).some(({ name }) => name === "_start");
process.exitCode = isProgram ? runProgram() : runTests();
