import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { Folder, folderWith, REPOSITORY } from "../support/folder";
import { need, PYTHON, pyrightErrors } from "../support/judges";

const GTK = "/usr/share/gir-1.0/Gtk-3.0.gir";
const SYSTEM_PYTHON = "/usr/bin/python3";

describe("Gtk 3", () => {
  const isReady =
    existsSync(GTK) &&
    spawnSync(SYSTEM_PYTHON, ["-c", "import gi"]).status === 0 &&
    spawnSync("xvfb-run", ["--help"]).error === undefined;
  const folder = new Folder();
  const run = (...args: string[]) =>
    spawnSync("xvfb-run", ["--auto-servernum", SYSTEM_PYTHON, ...args], {
      cwd: folder.root,
      encoding: "utf8",
      env: {
        ...process.env,
        NO_AT_BRIDGE: "1",
        GIO_USE_VFS: "local",
        DBUS_SESSION_BUS_ADDRESS: "disabled:",
      },
    }).stdout;

  beforeAll(() => {
    if (!isReady) return;
    folder.write({ "out/notes.py": readFileSync(join(__dirname, "fixtures/gtk_notes.py")) });
    const { code, said } = folder.stubwright(
      "generate",
      GTK,
      "--python",
      SYSTEM_PYTHON,
      "-o",
      "out",
    );
    expect(code, said).toBe(0);
  });
  beforeEach((context) => need(context, isReady, "libgtk-3-dev, python3-gi and xvfb"));
  afterAll(() => folder.remove());

  test("pyright finds no error in the stubs, nor in a program", () =>
    expect(pyrightErrors(folder.path("out"))).toEqual([]));

  test("that program runs", () =>
    expect(run("out/notes.py").split("\n")).toEqual([
      "open list.txt",
      "changed milk",
      "children 3 ['milk']",
      "answer True",
      "source True 3 0",
      "error g-io-error-quark (1,)",
      "",
    ]));

  test("the stubs fit the real modules", () => {
    const script = join(REPOSITORY, "test/bench/gobject.py");
    const compared = run(script, "out", "Gio-2.0", "Gtk-3.0", "-v");
    expect(compared).toMatch(/^Gtk .*'signatures': \d{4}/m);
    expect(compared).not.toMatch(/not at run time|other parameters/);
  });
});

const gir = (body: string, head = "", name = "Demo") =>
  `<repository version="1.2">${head}\n<namespace name="${name}" version="1.0">\n${body}\n</namespace></repository>`;

const value = (type: string, more = "") =>
  `<return-value ${more}><type name="${type}"/></return-value>`;

const parameter = (name: string, type: string, more = "") =>
  `<parameter name="${name}" ${more}>${type.startsWith("<") ? type : `<type name="${type}"/>`}</parameter>`;

const callable = (tag: string, head: string, result: string, ...parameters: string[]) =>
  `<${tag} ${head}>${result}<parameters>${parameters.join("")}</parameters></${tag}>`;

const GOBJECT = gir('<class name="Object"/>', "", "GObject");

const DEMO = gir(
  `<bitfield name="Mode"><member name="fast" value="1"/><member name="2d" value="2"/></bitfield>
   <alias name="Id"><type name="guint32"/></alias>
   ${callable("callback", 'name="Done"', value("none"), parameter("id", "Id"), parameter("data", "gpointer", 'closure="1"'))}
   <interface name="Named"><property name="name" writable="1"><type name="utf8"/></property><glib:signal name="renamed"/></interface>
   <interface name="Sized"><glib:signal name="grown"/></interface>
   <class name="Job" c:type="DemoJob" parent="GObject.Object">
     <doc>Runs once. A #DemoJob is never %NULL; see demo_job_int() and @mode. """</doc>
     <implements name="Named"/>
     <property name="max-size" writable="1" construct-only="1"><type name="gint"/></property>
     ${callable("constructor", 'name="new"', value("GObject.Object"))}
     ${callable("method", 'name="int" c:identifier="demo_job_int"', value("gint"))}
     ${callable("method", 'name="continue"', value("none"), parameter("from", "Mode"), parameter("note", "utf8", 'nullable="1"'))}
     ${callable("method", 'name="read"', value("gboolean"), parameter("data", '<array length="1"><type name="guint8"/></array>', 'direction="out"'), parameter("size", "gsize", 'direction="out"'))}
     ${callable("method", 'name="start" shadowed-by="start_full"', value("none"))}
     ${callable("method", 'name="start_full" shadows="start"', value("none"), parameter("done", "Done", 'closure="1" destroy="2"'), parameter("data", "gpointer"), parameter("free", "gpointer"))}
     ${callable("method", 'name="hidden" introspectable="0"', value("none"))}
     ${callable("method", 'name="find"', value("gboolean"), parameter("key", "utf8"), parameter("id", "Id", 'direction="out"'))}
     ${callable("method", 'name="write"', value("gint"), parameter("text", "utf8"), parameter("length", "gint"))}
     ${callable("method", 'name="unref"', value("none"))}
     ${callable("method", 'name="x(): ...&#10;import os"', value("Nowhere"))}
     ${callable("glib:signal", 'name="moved"', value("none"), parameter("by", "gdouble"))}
   </class>`,
  '<include name="GObject" version="1.0"/>',
);

const OVERRIDES = `
  if typing.TYPE_CHECKING:
      from gi.repository import Demo
  else:
      from ..module import get_introspection_module
      Demo = get_introspection_module("Demo")
  __all__ = ["Job"]

  class Job(Demo.Job):
      find = strip_boolean_result(Demo.Job.find)
      def modes(self, like: Elsewhere) -> typing.Iterator[Mode]:
          yield from ()
      def unref(self):
          raise RuntimeError
      if Demo._version == "1.0":
          def write(self, text, length=-1):
              return super().write(text, length)
      else:
          def later(self): pass

  for name in ["FAST"]:
      globals()["MODE_" + name] = getattr(Demo.Mode, name)
      __all__.append("MODE_" + name)
  open("ran", "w")
`;

test("a namespace, its includes and its overrides become what PyGObject exposes", () => {
  const folder = folderWith({
    "Demo-1.0.gir": DEMO,
    "more/GObject-1.0.gir": GOBJECT,
    "gi/__init__.py": "",
    "gi/overrides/__init__.py": "",
    "gi/overrides/Demo.py": OVERRIDES,
    "out/use.py": `
      # pyright: reportDeprecated=true
      from typing import assert_type
      from gi.repository import Demo

      job = Demo.Job(name=None, max_size=3)
      Demo.Job(size=3)  # pyright: ignore
      assert_type(Demo.Job.new(), Demo.Job)
      assert_type((job.int(), job.props.max_size, job.props.name), tuple[int, int, str | None])
      job.props.max_size = 4  # pyright: ignore
      job.continue_(from_=Demo.MODE_FAST | Demo.Mode.FAST)
      job.continue_(0, None)
      assert_type(job.read(), tuple[bool, bytes])
      def done(id: int, label: str) -> None: ...
      job.start(done, "label")
      job.start(lambda *args: None)
      job.start(lambda id, *rest: None, 1, 2)
      job.start(lambda id: assert_type(id, int))
      job.start(done, 3)  # pyright: ignore
      job.connect("moved", lambda source, by: assert_type((source, by), tuple[Demo.Job, float]))
      job.connect("moved", lambda source: None)  # pyright: ignore
      job.connect("moved", lambda *args: None, "data")
      job.connect("notify::name", done)
      job.connect("renamed", lambda source: assert_type(source, Demo.Job))
      class Own(Demo.Job, Demo.Sized): ...
      assert_type(job.find("a"), int | None)
      assert_type(job.write("a"), int)
      assert_type(next(job.modes(0)), Demo.Mode)
      job.write(1)  # pyright: ignore
      job.hidden  # pyright: ignore
      job.unref  # pyright: ignore
      job.later  # pyright: ignore
    `,
  });
  expect(
    folder.stubwright("generate", "Demo-1.0.gir", "--gir-path", "more", "-o", "out").code,
  ).toBe(0);
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  const stub = folder.read("out/gi/repository/Demo.pyi");
  expect(stub).toContain("A `Demo.Job` is never `None`; see `Demo.Job.int()` and `mode`.");
  expect(stub).not.toContain("import os");
  expect(existsSync(folder.path("ran"))).toBe(false);
});

test("a warning says when PyGObject's overrides are missing", () => {
  const folder = folderWith({ "a.gir": gir("", "", "GLib") });
  const { code, said } = folder.stubwright("generate", "a.gir", "--python", PYTHON);
  expect(said).toContain("missing-overrides");
  expect(code).toBe(0);
  expect(folder.read("typings/gi/__init__.pyi")).toContain("def require_version(");
});

test.each([
  ["<html/>", /a\.gir:1:1: bad-description a GIR file starts with/],
  ['<repository version="2.0"/>', /a\.gir:1:1: bad-description GIR format "2.0" is not supported/],
  ["<repository/>", /has no `<namespace>`/],
  [gir("<doc>"), /a\.gir:4:\d+: bad-description/],
  [gir("<class/>"), /a\.gir:3:1: bad-description `<class>` has no `name`/],
  [gir("", "", "../../escape"), /a\.gir:2:1: .*cannot be the name of a namespace/],
  [gir("", '<include name="A" version="/../b"/>'), /cannot be the version/],
  [gir("", '<include name="Absent" version="1"/>'), /a\.gir:1:1: .*Absent-1\.gir was not found/],
  [gir('<class name="A" parent="B"/><class name="B" parent="A"/>'), /a\.gir:3:1: .*form a loop/],
  [gir('<enumeration name="E"><member name="a" value="f()"/></enumeration>'), /is not an integer/],
])("a bad file writes nothing: %#", (text, wanted) => {
  const folder = folderWith({ "a.gir": text });
  const { code, said } = folder.stubwright("generate", "a.gir", "-o", "out");
  expect(said).toMatch(wanted);
  expect(code).toBe(2);
  expect(existsSync(folder.path("out"))).toBe(false);
});
