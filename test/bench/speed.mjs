// Prints the figures of docs/performance.md. Each is a ratio to a peer that ran in turn with us.
// `npm run bench -- cold scale` runs only some parts.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { preparePeers } from "./peers.mjs";

const { program, site } = await preparePeers();
// Loading certificates can triple Node's start-up, which would flatter a ratio to it.
delete process.env.NODE_EXTRA_CA_CERTS;
const scratch = mkdtempSync(join(tmpdir(), "stubwright-bench-"));
process.env.STUBWRIGHT_CACHE_DIR = join(scratch, "cache");
const GENERATE = [
  process.execPath,
  fileURLToPath(new URL("../../dist/cli.js", import.meta.url)),
  "generate",
];
const STUBGEN = [program("stubgen"), "--include-docstrings"];
/** About 1,000 lines. */
const SAMPLE = join(site, "sympy/geometry/plane.py");

// Node cannot ask for a child's peak memory, and Python can.
const MEASURE = `import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / (1024 if sys.platform == "linux" else 2**20), status)`;

const PARTS = {
  sympy() {
    const filter = (path) => !["tests", "__pycache__"].includes(basename(path));
    cpSync(join(site, "sympy"), join(scratch, "sympy"), { recursive: true, filter });
    const ours = [...GENERATE, "sympy", "-o", "out"];
    const pyrefly = [program("pyrefly"), "stubgen", "--include-docstrings", "sympy", "-o", "out"];
    const inferring = 'check-unannotated-defs = true\ninfer-return-types = "checked"\n';
    writeFileSync(join(scratch, "inferring.toml"), inferring);
    let edits = 0;
    /** Changes the body of a function that other modules use, and so what they may infer from it. */
    const editing = (file, name) => ({
      command: ours,
      before() {
        const path = join(scratch, "sympy", file);
        const docstring = new RegExp(`def ${name}\\([^]*?\\n( +)r?"""[^]*?"""\\n`);
        const text = readFileSync(path, "utf8");
        if (!docstring.test(text)) throw new Error(`${file} has no function ${name}`);
        writeFileSync(path, text.replace(docstring, `$&$1edited_${++edits} = 0\n`));
      },
    });
    inTurn("sympy", 3, {
      "mypy stubgen": [...STUBGEN, "--no-import", "sympy", "-o", "out"],
      "pyrefly stubgen": pyrefly,
      "pyrefly stubgen, inferring": [...pyrefly, "--config", "inferring.toml"],
      "Stubwright, empty cache": ours,
      "Stubwright --check, nothing changed": { command: [...ours, "--check"], before() {} },
      "Stubwright, one file changed": editing("geometry/util.py", "convex_hull"),
      "Stubwright, a function that most files use changed": editing("core/sympify.py", "_sympify"),
    });
    // The samples of the other parts would link to it.
    rmSync(join(scratch, "sympy"), { recursive: true });
  },
  cold() {
    cpSync(SAMPLE, join(scratch, "long/one.py"));
    cpSync(join(site, "requests/hooks.py"), join(scratch, "short/one.py"));
    inTurn("cold start", 21, {
      "node -e 0": [process.execPath, "-e", "0"],
      "a 50-line file": [...GENERATE, "short/one.py", "-o", "out"],
      "a 1,000-line file": [...GENERATE, "long/one.py", "-o", "out"],
    });
  },
  compiled() {
    inTurn("gemmi", 3, {
      Stubwright: [...GENERATE, "-p", "gemmi", "--python", program("python"), "-o", "out"],
      "mypy stubgen": [...STUBGEN, "-p", "gemmi", "-o", "out"],
      "pybind11-stubgen": [
        program("pybind11-stubgen"),
        "gemmi",
        "--ignore-all-errors",
        "-o",
        "out",
      ],
      "nanobind.stubgen": [
        program("python"),
        "-m",
        "nanobind.stubgen",
        "-m",
        "gemmi",
        "-r",
        "-O",
        "out",
      ],
    });
    inTurn("usd-core", 3, {
      Stubwright: [...GENERATE, "-p", "pxr", "--python", program("python"), "-o", "out"],
      "mypy stubgen": [...STUBGEN, "-p", "pxr", "-o", "out"],
    });
  },
  scale() {
    const text = readFileSync(SAMPLE, "utf8");
    const copies = (count) =>
      Array.from({ length: count }, (_, index) => text.replaceAll("Plane", `Plane${index}`));
    for (const count of [200, 2000]) {
      mkdirSync(join(scratch, `files${count}`));
      for (const [index, copy] of copies(count).entries())
        writeFileSync(join(scratch, `files${count}/m${index}.py`), copy);
      mkdirSync(join(scratch, `lines${count}`));
      writeFileSync(join(scratch, `lines${count}/one.py`), copies(count / 10).join(""));
    }
    const generate = (name) => [...GENERATE, name, "-o", "out"];
    inTurn("ten times the files", 1, {
      "200 files": generate("files200"),
      "2,000 files": generate("files2000"),
    });
    inTurn("ten times as long", 1, {
      "20 copies": generate("lines200"),
      "200 copies": generate("lines2000"),
    });
  },
  async bindings() {
    const { measureBindingSave } = await import("./server.mjs");
    const flags = execFileSync(program("python"), ["-m", "pybind11", "--includes"]);
    console.log(`save, bindings: ${await measureBindingSave(String(flags).trim().split(" "))}`);
  },
  async server() {
    const { measureServer } = await import("./server.mjs");
    const figures = await measureServer({ site, stubgen: program("stubgen") });
    for (const [work, line] of Object.entries(figures)) console.log(`${work}: ${line}`);
  },
};

try {
  const asked = process.argv.slice(2);
  for (const [name, part] of Object.entries(PARTS)) {
    if (asked.length === 0 || asked.includes(name)) await part();
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

function startCold() {
  for (const name of ["out", "cache", ".mypy_cache"])
    rmSync(join(scratch, name), { recursive: true, force: true });
}

/**
 * Runs the commands one after another, `rounds` times, and prints each median beside the first's. Each
 * starts cold, unless it has its own `before`.
 */
function inTurn(work, rounds, commands) {
  const runs = Object.entries(commands).map(([name, command]) => ({
    name,
    ...(Array.isArray(command) ? { command, before: startCold } : command),
    seconds: [],
    megabytes: 0,
    hasFailed: false,
  }));
  for (let round = 0; round < rounds; round++) {
    for (const run of runs) {
      run.before();
      const said = execFileSync(program("python"), ["-S", "-c", MEASURE, ...run.command], {
        cwd: scratch,
        encoding: "utf8",
      });
      const [seconds, megabytes, status] = said.split(" ").map(Number);
      run.seconds.push(seconds);
      run.megabytes = Math.max(run.megabytes, megabytes);
      run.hasFailed ||= status !== 0;
    }
  }
  const median = ({ seconds }) => seconds.toSorted((a, b) => a - b)[seconds.length >> 1];
  console.log(work);
  for (const run of runs) {
    const share = median(run) / median(runs[0]);
    const ratio = share < 1 ? `1/${(1 / share).toFixed(1)} of` : `${share.toFixed(2)} times`;
    const figures = `${median(run).toFixed(3)} s, ${ratio} the first, ${Math.round(run.megabytes)} MB`;
    console.log(`  ${run.name}: ${figures}${run.hasFailed ? " (it failed)" : ""}`);
  }
}
