import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, renameSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { compile } from "../support/compile";
import { CLI, type Folder, folderWith } from "../support/folder";
import { PYTHON } from "../support/judges";

/** A C module that runs `code` while it is imported. */
function buildRisky(folder: Folder, name: string, code: string, top = "pack") {
  const source = `
    #include <Python.h>
    #include <signal.h>
    #include <unistd.h>
    static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "${name}", NULL, -1};
    PyMODINIT_FUNC PyInit_${name}(void) {
      ${code}
      PyObject *m = PyModule_Create(&module);
      PyModule_AddIntConstant(m, "LOADED", 1);
      return m;
    }`;
  return compile("c", `${top}.${name}`, source, folder.root);
}

const generate = (folder: Folder, ...flags: string[]) =>
  folder.stubwright("generate", "-p", "pack", "--python", PYTHON, ...flags);

const python = (code: string) => `PyRun_SimpleString(${JSON.stringify(code)});`;

/** Starts two sleepers, one in a session of its own, and writes down the ids of all three. */
const SPAWN = python(`
import os, subprocess
children = [subprocess.Popen(["sleep", "600"], start_new_session=own) for own in (False, True)]
with open("ids.tmp", "w") as ids: print(os.getpid(), *(each.pid for each in children), file=ids)
os.rename("ids.tmp", "ids")`);

async function expectNoProcessLeft(folder: Folder) {
  const ids = folder.read("ids").trim().split(" ");
  expect(ids).toHaveLength(3);
  const isRunning = (id: string) =>
    existsSync(`/proc/${id}`) && !/\) Z /.test(readFileSync(`/proc/${id}/stat`, "utf8"));
  await vi.waitFor(() => expect(ids.filter(isRunning)).toEqual([]), 20_000);
}

test.for([
  ["a crash", "raise(SIGSEGV);", /import-crashed importing `pack.risky` crashed .*SIGSEGV/],
  ["an abort", 'fputs("bad state\\n", stderr); abort();', /SIGABRT.*last printed "bad state"/],
  [
    "a successful exit",
    "exit(0);",
    /import-failed importing `pack.risky` made .* exit with code 0/,
  ],
  ["an exit with the worker's own code", "exit(113);", /made .* exit with code 113/],
  ["SystemExit", "PyErr_SetNone(PyExc_SystemExit); return NULL;", /called exit\(\)/],
  [
    "an exception",
    'PyErr_SetString(PyExc_ValueError, "no\\n::error::\\x1b[2Jway"); return NULL;',
    /raised ValueError: no ::error:: \[2Jway\./,
  ],
  [
    "a missing dependency",
    'return PyImport_ImportModule("no_such_dependency");',
    /No module named 'no_such_dependency'\. Install it/,
  ],
  ["closing every file", "for (int fd = 0; fd < 64; fd++) close(fd);", /exit with code 1/],
] as const)("%s costs only that module, and its old stub stays", ([, code, cause]) => {
  const folder = folderWith({ "pack/__init__.py": "" });
  buildRisky(folder, "risky", "");
  expect(generate(folder).code).toBe(0);
  const old = folder.read("pack/risky.pyi");

  buildRisky(folder, "risky", code);
  buildRisky(folder, "sound", "");
  const { code: exitCode, said } = generate(folder);
  expect(said).toMatch(cause);
  expect(exitCode).toBe(2);
  expect(folder.read("pack/risky.pyi")).toBe(old);
  expect(folder.read("pack/sound.pyi")).toContain("LOADED: int");
});

test.for([
  ["prints", `printf("{}\\n"); fflush(stdout); ${python('print("noise " * 200_000)')}`],
  [
    "reads standard input",
    `if (getchar() != EOF) abort(); ${python("import sys; sys.stdin.read()")}`,
  ],
  ["forks", "fork();"],
  ["would hang at exit", python("import threading as t; t.Thread(target=t.Event().wait).start()")],
  ["would crash at exit", "atexit(abort);"],
] as const)("a module that %s is read all the same", ([, code]) => {
  const folder = folderWith({ "pack/__init__.py": "" });
  buildRisky(folder, "risky", code);
  const { code: exitCode, said } = generate(folder);
  expect(said).not.toContain("noise");
  expect(exitCode).toBe(0);
  expect(folder.read("pack/risky.pyi")).toContain("LOADED: int");
});

test("a binary for another interpreter is refused, unless its twin for this one is there", () => {
  const folder = folderWith({ "pack/__init__.py": "" });
  const other = folder.path("pack/risky.cpython-27-other.so");
  renameSync(buildRisky(folder, "risky", "abort();"), other);
  expect(generate(folder)).toMatchObject({
    code: 2,
    said: expect.stringContaining("built for another interpreter"),
  });
  buildRisky(folder, "risky", "");
  expect(generate(folder).code).toBe(0);
});

test("a half-written binary is a failure", () => {
  const folder = folderWith({ "pack/__init__.py": "", "pack/risky.abi3.so": "\x7fELF" });
  const { code, said } = generate(folder);
  expect(said).toContain("raised ImportError");
  expect(code).toBe(2);
});

/** Adds a line to `log`: the process, and the binaries that it has loaded before. */
const NOTE = python(`
import os, sys
with open("log", "a") as log:
    print(os.getpid(), *(name for name in sys.modules if name.startswith(("pack.", "pxr."))), file=log)`);

test("no binary sees another, or is blamed for what another printed", () => {
  const folder = folderWith({ "pack/__init__.py": "" });
  for (const name of "abcd") buildRisky(folder, name, `${NOTE} fputs("chatter\\n", stderr);`);
  buildRisky(folder, "risky", "abort();");
  const { said } = generate(folder);
  expect(said).toContain("SIGABRT");
  expect(said).not.toContain("chatter");
  expect(folder.read("log")).toMatch(/^(?:\d+\n){4}$/);
});

test.runIf(process.platform === "linux")(
  "OpenUSD's binaries share a process, and one that fails there is tried alone",
  () => {
    const folder = folderWith({ "pxr/__init__.py": "" });
    const isCrowded = 'PyDict_GetItemString(PyImport_GetModuleDict(), "pxr.a")';
    const codes = { a: NOTE, b: NOTE, shy: `if (${isCrowded}) abort();`, worst: "abort();" };
    for (const [name, code] of Object.entries(codes)) buildRisky(folder, name, code, "pxr");
    const { code, said } = folder.stubwright("generate", "-p", "pxr", "--python", PYTHON);
    expect(folder.read("log")).toMatch(/^(\d+)\n\1 pxr\.a\n$/);
    expect(said.match(/importing `[\w.]+` crashed/g)).toEqual(["importing `pxr.worst` crashed"]);
    expect(folder.read("pxr/shy.pyi")).toContain("LOADED: int");
    expect(code).toBe(2);
  },
);

describe.runIf(process.platform === "linux")("no process is left behind", () => {
  test("after a good import", async () => {
    const folder = folderWith({ "pack/__init__.py": "" });
    buildRisky(folder, "risky", SPAWN);
    expect(generate(folder).code).toBe(0);
    await expectNoProcessLeft(folder);
  });

  test("not even the probe that waits for another request", () => {
    const folder = folderWith({ "pack/__init__.py": "" });
    const note = python("import os; print(os.getppid(), file=open('id', 'w'), flush=True)");
    buildRisky(folder, "risky", note);
    expect(generate(folder).code).toBe(0);
    expect(existsSync(`/proc/${Number(folder.read("id"))}`)).toBe(false);
  });

  test("after a hang", async () => {
    const folder = folderWith({ "pack/__init__.py": "" });
    buildRisky(folder, "risky", `${SPAWN} signal(SIGTERM, SIG_IGN); for (;;) pause();`);
    const { code, said } = generate(folder, "--import-timeout", "4");
    expect(said).toContain("importing `pack.risky` timed out after 4 s");
    expect(code).toBe(2);
    expect(existsSync(folder.path("pack/risky.pyi"))).toBe(false);
    await expectNoProcessLeft(folder);
  });

  test("after a crash", async () => {
    const folder = folderWith({ "pack/__init__.py": "" });
    buildRisky(folder, "risky", `${SPAWN} abort();`);
    expect(generate(folder).code).toBe(2);
    await expectNoProcessLeft(folder);
  });

  test.for(["SIGINT", "SIGKILL"] as const)("when the command gets %s", async (signal) => {
    const folder = folderWith({ "pack/__init__.py": "" });
    buildRisky(folder, "risky", `${SPAWN} for (;;) pause();`);
    const args = [CLI, "generate", "-p", "pack", "--python", PYTHON];
    const command = spawn(process.execPath, args, { cwd: folder.root, stdio: "ignore" });
    await vi.waitFor(() => folder.read("ids"), 60_000);
    command.kill(signal);
    const [code] = await once(command, "exit");
    expect(code).not.toBe(0);
    await expectNoProcessLeft(folder);
  });
});
