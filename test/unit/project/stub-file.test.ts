import * as fs from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { DEFAULT_CONFIG } from "../../../server/src/project/config/options";
import {
  diffOf,
  isGeneratedStub,
  planKeepingEdits,
  planStub,
  removeOrphan,
  writeStub,
} from "../../../server/src/project/stubs/stub-file";
import { type Folder, folderWith } from "../../support/folder";

// The real functions, which a test can make fail in ways that this machine cannot.
vi.mock("node:fs", async (original) => {
  const real = await original<typeof fs>();
  return { ...real, renameSync: vi.fn(real.renameSync), writeFileSync: vi.fn(real.writeFileSync) };
});
const real = await vi.importActual<typeof fs>("node:fs");
const { platform } = process;

afterEach(() => {
  vi.mocked(fs.renameSync).mockReset();
  vi.mocked(fs.writeFileSync).mockReset();
  Object.defineProperty(process, "platform", { value: platform });
});

const CUSTODY = { config: DEFAULT_CONFIG, isTrusted: false };
const [OLD, NEW] = ["x: int\n", 'x: str\n"""Café."""\n'];
const plan = (folder: Folder, text: string) =>
  planStub(CUSTODY, { path: folder.path("a.pyi"), text });
const systemError = (code: string) => Object.assign(new Error(code), { code });

function withStub() {
  const folder = folderWith();
  writeStub(CUSTODY, plan(folder, OLD));
  return { folder, path: folder.path("a.pyi"), before: folder.read("a.pyi") };
}

describe("writing", () => {
  test("a missing stub is made with its folders, and a current one is not touched", () => {
    const path = folderWith().path("deep/er/a.pyi");
    expect(isGeneratedStub(path)).toBe(false);
    expect(writeStub(CUSTODY, planStub(CUSTODY, { path, text: OLD }))).toBe(true);
    expect(isGeneratedStub(path)).toBe(true);
    fs.utimesSync(path, 1, 1);
    expect(writeStub(CUSTODY, planStub(CUSTODY, { path, text: OLD }), { force: true })).toBe(false);
    expect(fs.statSync(path).mtimeMs).toBe(1000);
  });

  test.each([
    ["utf-8", "\r\n"],
    ["utf-16le", "\n"],
  ] as const)("the mode, a %s mark and %j stay", (encoding, end) => {
    const { folder, path, before } = withStub();
    const stored = (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", end)}`, encoding);
    fs.writeFileSync(path, stored(before));
    fs.chmodSync(path, 0o466);
    writeStub(CUSTODY, plan(folder, NEW));
    expect(fs.readFileSync(path)).toEqual(stored(plan(folderWith(), NEW).after));
    expect(fs.statSync(path).mode & 0o777).toBe(0o466);
  });

  test("a legacy encoding lasts as long as its coding line", () => {
    const line = "# coding: latin-1\n";
    const { folder, path, before } = withStub();
    fs.writeFileSync(path, line + before);
    writeStub(CUSTODY, plan(folder, NEW));
    expect(fs.readFileSync(path, "latin1")).toContain("Café");
    fs.writeFileSync(path, line + OLD);
    writeStub(CUSTODY, plan(folder, NEW), { force: true });
    expect(folder.read("a.pyi")).toBe(plan(folderWith(), NEW).after);
  });

  test("a symbolic link stays one, even while it dangles", () => {
    const folder = folderWith();
    fs.symlinkSync("shared/real.pyi", folder.path("a.pyi"));
    for (const text of [OLD, NEW]) {
      writeStub(CUSTODY, plan(folder, text));
      expect(folder.read("shared/real.pyi")).toContain(text);
    }
    expect(fs.readlinkSync(folder.path("a.pyi"))).toBe("shared/real.pyi");
    expect(removeOrphan(CUSTODY, folder.path("a.pyi"))).toBe(false);
  });

  test("a link cannot lead a confined write outside", () => {
    const [folder, outside] = [folderWith(), folderWith()];
    fs.symlinkSync(outside.root, folder.path("out"));
    const write = (name: string) =>
      writeStub(CUSTODY, planStub(CUSTODY, { path: folder.path(name), text: OLD }), {
        within: folder.root,
      });
    expect(() => write("out/new/a.pyi")).toThrow("leads outside");
    expect(fs.readdirSync(outside.root)).toEqual([]);
    expect(write("in/a.pyi")).toBe(true);
  });

  test("an edit is refused with a diff, until it is kept or forced", () => {
    const { folder, path, before } = withStub();
    fs.writeFileSync(path, before.replace("x: int", "x: bytes"));
    const refused = plan(folder, `${OLD}y: int\n`);
    expect(writeStub(CUSTODY, refused)).toBe(false);
    expect(diffOf(refused, "a.pyi")).toMatch(
      /^--- a.pyi\n\+\+\+ a.pyi\n@@[^]*\n-x: bytes\n[^]*\+x: int\n/,
    );
    expect(planKeepingEdits(CUSTODY, refused, `${OLD}y: int\n`)).toMatchObject({
      state: "stale",
      after: expect.stringContaining("# stubwright: keep[type]\nx: bytes\ny: int\n"),
    });
    expect(writeStub(CUSTODY, refused, { force: true })).toBe(true);
    expect(folder.read("a.pyi")).not.toContain("bytes");
  });

  test("the diff of a new stub adds every line", () => {
    expect(diffOf(plan(folderWith(), OLD), "a.pyi")).toMatch(
      /^--- \/dev\/null\n\+\+\+ a.pyi\n@@ -0,0 \+1,2 @@\n\+# Generated.*\n\+x: int\n$/,
    );
  });

  test("an orphan goes only if it is ours and unedited", () => {
    const { path, before } = withStub();
    for (const text of [OLD, `${before}# Mine.\n`]) {
      fs.writeFileSync(path, text);
      expect(removeOrphan(CUSTODY, path)).toBe(false);
    }
    fs.writeFileSync(path, before.replaceAll("\n", "\r\n"));
    expect([removeOrphan(CUSTODY, path, { dryRun: true }), fs.existsSync(path)]).toEqual([
      true,
      true,
    ]);
    expect([removeOrphan(CUSTODY, path), fs.existsSync(path), removeOrphan(CUSTODY, path)]).toEqual(
      [true, false, false],
    );
  });
});

describe("faults", () => {
  function expectUntouched(folder: Folder, text: string) {
    expect(fs.readdirSync(folder.root)).toEqual(["a.pyi"]);
    expect(folder.read("a.pyi")).toBe(text);
  }

  test("a disk that fills in mid-write", () => {
    const { folder, before } = withStub();
    vi.mocked(fs.writeFileSync).mockImplementationOnce((descriptor) => {
      real.writeFileSync(descriptor, "# Gener");
      throw systemError("ENOSPC");
    });
    expect(() => writeStub(CUSTODY, plan(folder, NEW))).toThrow("the disk is full");
    expectUntouched(folder, before);
  });

  test("a read-only folder", () => {
    const { folder, before } = withStub();
    // Root may write anywhere, so it acts as nobody for this one write.
    const isRoot = process.geteuid?.() === 0;
    fs.chmodSync(folder.root, 0o555);
    try {
      if (isRoot) process.seteuid?.(65534);
      expect(() => writeStub(CUSTODY, plan(folder, NEW))).toThrow("permission denied");
    } finally {
      if (isRoot) process.seteuid?.(0);
      fs.chmodSync(folder.root, 0o755);
    }
    expectUntouched(folder, before);
  });

  test("a stub that is saved between the plan and the write, even a forced one", () => {
    const { folder, path } = withStub();
    const planned = plan(folder, NEW);
    fs.writeFileSync(path, "mine: int\n");
    expect(() => writeStub(CUSTODY, planned, { force: true })).toThrow("changed while");
    expectUntouched(folder, "mine: int\n");
  });

  test("a stub that appears while the temporary file is being written", () => {
    const folder = folderWith();
    vi.mocked(fs.writeFileSync).mockImplementationOnce((descriptor, content) => {
      real.writeFileSync(descriptor, content);
      real.writeFileSync(folder.path("a.pyi"), "mine: int\n");
    });
    expect(() => writeStub(CUSTODY, plan(folder, NEW))).toThrow("changed while");
    expectUntouched(folder, "mine: int\n");
  });

  test("two writers with the same text do not disturb each other", () => {
    const { folder } = withStub();
    const [first, second] = [plan(folder, NEW), plan(folder, NEW)];
    expect([writeStub(CUSTODY, first), writeStub(CUSTODY, second)]).toEqual([true, false]);
    expectUntouched(folder, first.after);
  });

  test("Windows refuses the rename while the stub is open, for a moment or for good", () => {
    const { folder, before } = withStub();
    const refuse = () => {
      throw systemError("EPERM");
    };
    Object.defineProperty(process, "platform", { value: "win32" });
    vi.mocked(fs.renameSync).mockImplementation(refuse);
    expect(() => writeStub(CUSTODY, plan(folder, NEW))).toThrow("another program holds it open");
    expectUntouched(folder, before);
    vi.mocked(fs.renameSync)
      .mockReset()
      .mockImplementationOnce(refuse)
      .mockImplementationOnce(refuse);
    expect(writeStub(CUSTODY, plan(folder, NEW))).toBe(true);
    expect(folder.read("a.pyi")).toContain(NEW);
  });

  test("a loop of symbolic links", () => {
    const folder = folderWith();
    fs.symlinkSync("a.pyi", folder.path("a.pyi"));
    expect(() => writeStub(CUSTODY, plan(folder, NEW))).toThrow("form a loop");
  });

  test("a stub that cannot be decoded may keep something, so force leaves it", () => {
    const folder = folderWith({ "a.pyi": Buffer.from([0x23, 0xe9, 0x0a]) });
    const planned = plan(folder, NEW);
    expect(planned).toMatchObject({ state: "blocked", findings: [{ rule: "bad-encoding" }] });
    expect([writeStub(CUSTODY, planned, { force: true }), diffOf(planned, "a.pyi")]).toEqual([
      false,
      "",
    ]);
  });
});
