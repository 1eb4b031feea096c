// Measures the language server through the real protocol, beside one run of mypy's stubgen.
import { execFileSync, spawn } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import rpc from "vscode-languageserver-protocol/node.js";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
/** About 1,000 lines. */
const SAVED = "sympy/core/symbol.py";
const HOVERED = "sympy/geometry/line.py";
/** Its declarations, and uses of what it imports from other modules. */
const HOVERED_NAMES = /(?<=^\s*(def|class) )\w|(?<= )(Point|Matrix|sympify|simplify)\(/;

/**
 * @param {{site: string, stubgen: string, saves?: number}} options `site` holds sympy 1.14, and
 *   `stubgen` is mypy's program
 * @returns {Promise<Record<string, string>>} a line of figures for each kind of work
 */
export async function measureServer({ site, stubgen, saves = 2000 }) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "stubwright-bench-")));
  try {
    const alone = join(scratch, "alone", basename(SAVED));
    cpSync(join(site, SAVED), alone);
    const isWanted = (path) => !["tests", "__pycache__"].includes(basename(path));
    const large = join(scratch, "large");
    cpSync(join(site, "sympy"), join(large, "sympy"), { recursive: true, filter: isWanted });

    const peerRuns = [];
    for (let run = 0; run < 3; run++) {
      const args = [
        "--no-import",
        "--include-docstrings",
        "-q",
        "-o",
        join(scratch, "peer"),
        alone,
      ];
      peerRuns.push(await timed(() => execFileSync(stubgen, args)));
    }
    const peer = quantile(peerRuns, 0.5);
    const beside = (times) => {
      const median = quantile(times, 0.5);
      return `median ${ms(median)}, 1/${Math.round(peer / median)} of mypy's stubgen (${ms(peer)})`;
    };

    writeFileSync(join(dirname(alone), "stubwright.toml"), "");
    const small = await start(dirname(alone));
    const savesAlone = await small.saves(alone, 100);
    const memory = [small.megabytes()];
    for (let quarter = 0; quarter < 4; quarter++) {
      await small.saves(alone, saves / 4);
      memory.push(small.megabytes());
    }
    await small.stop();

    const untracked = await start(large);
    const firstHovers = await untracked.hoversWhile(join(large, HOVERED), () => sleep(10_000));
    await untracked.stop();

    writeFileSync(join(large, "stubwright.toml"), "");
    const server = await start(large);
    const hovers = await server.hoversWhile(join(large, HOVERED), () =>
      server.ask("stubwright/generateWorkspace", {}),
    );
    const writes = server.writes();
    const savesInside = await server.saves(join(large, SAVED), 100);
    const writesPerSave = (server.writes() - writes) / 100;
    const largeMemory = server.megabytes();
    await server.stop();

    const restarted = await start(large);
    const checked = await timed(() => restarted.ask("stubwright/generateWorkspace", {}));
    const [firstSave] = await restarted.saves(join(large, SAVED), 1);
    await restarted.stop();

    return {
      "save, one file": beside(savesAlone),
      "save, inside sympy": `${beside(savesInside)}; ${writesPerSave} stubs a save; ${largeMemory} MB`,
      "sympy after a restart": `all stubs up to date in ${ms(checked)}; the first save ${ms(firstSave)}`,
      "hover in an untracked sympy, from the first": summaryOf(firstHovers),
      "hover while generating sympy": summaryOf(hovers),
      [`memory over ${saves} saves`]: `${memory.join(", ")} MB`,
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/**
 * A save of a pybind11 file of 2,000 lines, beside compiling it.
 * @param {string[]} includes the compiler's flags that find pybind11 and Python
 */
export async function measureBindingSave(includes) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "stubwright-bench-")));
  try {
    const path = join(folder, "project/shapes.cpp");
    const { header, bindings } = bindingSample();
    mkdirSync(dirname(path));
    writeFileSync(join(dirname(path), "stubwright.toml"), "");
    writeFileSync(join(dirname(path), "shapes.h"), header);
    writeFileSync(path, bindings);
    const server = await start(dirname(path));
    const edit = (text, name) =>
      text.replace(/}\n$/, `  m.def("edited", [](int ${name}) {});\n}\n`);
    const times = await server.saves(path, 30, edit);
    await server.stop();
    const args = ["-std=c++17", "-O0", "-fPIC", ...includes, "-c", path, "-o", join(folder, "o")];
    const compiling = await timed(() => execFileSync("g++", args));
    const beside = (time) => `${ms(time)}, 1/${Math.round(compiling / time)} of g++`;
    return `median ${beside(quantile(times, 0.5))} (${ms(compiling)}); the first ${beside(times[0])}`;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** 100 classes with 16 members each. No two have a statement in common. */
function bindingSample() {
  const types = ["int", "double", "std::string", "std::vector<double>", "std::optional<int>"];
  let header = "#include <optional>\n#include <string>\n#include <vector>\n";
  let bindings = `#include <pybind11/stl.h>\n#include "shapes.h"\nnamespace py = pybind11;\n`;
  bindings += "PYBIND11_MODULE(shapes, m) {\n";
  for (let index = 0; index < 100; index++) {
    const name = `Shape${index}`;
    header += `struct ${name} {\n  ${name}(int size);\n`;
    bindings += `  py::class_<${name}>(m, "${name}")\n    .def(py::init<int>(), py::arg("size"))`;
    for (const [at, type] of types.entries()) {
      const [field, method] = [`part_${index}_${at}`, `scale_${index}_${at}`];
      header += `  ${type} ${field};\n  /// Scales it.\n  ${type} ${method}(${type} by, bool round) const;\n`;
      bindings += `\n    .def_readwrite("${field}", &${name}::${field})`;
      bindings += `\n    .def("${method}", &${name}::${method}, py::arg("by"), py::arg("round") = false)`;
      bindings += `\n    .def("get_${field}", [](const ${name} &self) { return self.${field}; })`;
    }
    header += "};\n";
    bindings += `;\n\n  // ${name} is done.\n\n`;
  }
  return { header, bindings: `${bindings}}\n` };
}

/** A server for a folder, with a client that does its own watching, as VS Code does. */
async function start(folder) {
  const child = spawn(process.execPath, [CLI, "lsp", "--stdio"], {
    stdio: ["pipe", "pipe", "inherit"],
    env: { ...process.env, STUBWRIGHT_CACHE_DIR: join(dirname(folder), "cache") },
  });
  const connection = rpc.createProtocolConnection(
    new rpc.StreamMessageReader(child.stdout),
    new rpc.StreamMessageWriter(child.stdin),
  );
  const ask = (method, params) => connection.sendRequest(method, params);
  const waiting = new Map();
  let writes = 0;
  let version = 0;
  connection.onNotification("window/logMessage", ({ message }) => {
    if (message.startsWith("Wrote ")) writes++;
    waiting.get(message)?.();
  });
  connection.onRequest("client/registerCapability", () => null);
  connection.listen();
  const capabilities = { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } };
  await ask("initialize", {
    processId: process.pid,
    rootUri: pathToFileURL(folder).href,
    capabilities,
  });
  await connection.sendNotification("initialized", {});

  async function open(path) {
    const textDocument = {
      uri: pathToFileURL(path).href,
      languageId: path.endsWith(".py") ? "python" : "cpp",
      version,
      text: readFileSync(path, "utf8"),
    };
    await connection.sendNotification("textDocument/didOpen", { textDocument });
    return textDocument;
  }

  return {
    ask,
    writes: () => writes,
    megabytes: () =>
      Math.round(Number(execFileSync("ps", ["-o", "rss=", "-p", `${child.pid}`])) / 1024),

    /** Each save changes a signature. It is timed from its notification to the word that the stub is on disk. */
    async saves(path, count, edit = (text, name) => `${text}\ndef edited(${name}: int): ...\n`) {
      const stub = path.replace(/\w+$/, "pyi");
      const { uri, text } = await open(path);
      const times = [];
      for (let save = 0; save < count; save++) {
        const edited = edit(text, `parameter_${++version}`);
        const change = { textDocument: { uri, version }, contentChanges: [{ text: edited }] };
        await connection.sendNotification("textDocument/didChange", change);
        await ask("stubwright/status", { uri: "untitled:" });
        writeFileSync(path, edited);
        const written = new Promise((resolve) => waiting.set(`Wrote ${stub}`, resolve));
        times.push(
          await timed(() =>
            Promise.all([
              connection.sendNotification("textDocument/didSave", { textDocument: { uri } }),
              written,
            ]),
          ),
        );
        if (!readFileSync(stub, "utf8").includes(`parameter_${version}:`))
          throw new Error("the stub is not that of the save");
      }
      writeFileSync(path, text);
      return times;
    },

    /** Hovers start at a steady rate, answered or not, so that a stall counts for as long as it lasts. */
    async hoversWhile(path, work) {
      const { uri, text } = await open(path);
      const positions = text.split("\n").flatMap((source, line) => {
        const character = source.search(HOVERED_NAMES);
        return character < 0 ? [] : [{ line, character }];
      });
      const hover = async (position) => {
        if (
          !(await ask("textDocument/hover", { textDocument: { uri }, position })) &&
          position === positions[0]
        ) {
          throw new Error("a hover showed nothing");
        }
      };
      // As VS Code does for the file in sight.
      await ask("stubwright/status", { uri });
      let isDone = false;
      const done = work().finally(() => {
        isDone = true;
      });
      const times = [];
      while (!isDone) {
        times.push(timed(() => hover(positions[times.length % positions.length])));
        await sleep(50);
      }
      await done;
      return Promise.all(times);
    },

    async stop() {
      await ask("shutdown");
      await connection.sendNotification("exit");
      await new Promise((resolve) => child.once("exit", resolve));
      connection.dispose();
    },
  };
}

function summaryOf(hovers) {
  const quick = (100 * hovers.filter((time) => time <= 50).length) / hovers.length;
  const [first, most, slowest] = [hovers[0], quantile(hovers, 0.95), quantile(hovers, 1)].map(ms);
  return `${quick.toFixed(1)}% of ${hovers.length} within 50 ms; the first ${first}, 95% within ${most}, the slowest ${slowest}`;
}

async function timed(work) {
  const before = performance.now();
  await work();
  return performance.now() - before;
}

const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
const ms = (time) => `${time.toFixed(time < 100 ? 1 : 0)} ms`;
