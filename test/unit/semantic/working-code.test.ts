import { expect, test } from "vitest";
import { folderWith } from "../../support/folder";
import { pyrightErrors, runPython } from "../../support/judges";

const LIBRARY = `
  import abc, functools, logging, time, urllib.parse
  class Request:
      def __getattr__(self, name): return None
  class Child:
      def __init__(self, encoding=None):
          self.delay = 0.05
          self.end = "\\n" if encoding else b"\\n"
      def send(self):
          if self.delay is not None: time.sleep(0)
  class Constraint:
      def covers(self, other): return other == self
  class Range(Constraint): pass
  class Choice(Constraint): pass
  class Encoder:
      def __init__(self, encoding="utf-8"):
          if encoding is None: encoding = "ascii"
  def dumps(cls=None, encoding="utf-8"):
      if cls is None: cls = Encoder
      cls(encoding=encoding)
  def first(rows):
      for row in rows:
          return row.strip(), 1
  def split(item):
      return (item.real if item else None), b""
  def show(index="default"):
      if isinstance(index, str): return
      if index == "always": return
  def silence(loggers=None):
      if loggers is None: loggers = [logging.root]
      for logger in loggers: logger.removeHandler(logging.lastResort)
  class Comparable: pass
  class Bar(Comparable):
      def __init__(self, total): self.total = 0
  def progress(kind=Bar): return kind(1)
  class Frame:
      INDEX: int | None = None
  class Start(Frame):
      INDEX = 10
  def query(params): return urllib.parse.urlencode(params)
  class Buffer(bytes):
      def skip(self, prefix): return len(prefix) if self.startswith(prefix) else 0
  def token(data): return {"kind": "text", "data": data}
  def either(hook=None, strict=False):
      hook = hook or (strict and logging.root.manager.anything)
      return
  def takes_text(function):
      @functools.wraps(function)
      def wrapper(data, *args, **kwargs):
          if isinstance(data, str): data = data.encode()
          return function(data, *args, **kwargs)
      return wrapper
  def listed(reverse):
      def decorate(function):
          def wrapper(*args, **kwargs):
              found = function(*args, **kwargs)
              return sorted(found, reverse=reverse)
          return wrapper
      return decorate
  @takes_text
  def parse(data, width=1): return data.decode("ascii").strip("a")
  @listed(True)
  def numbers(): yield 1
  def connected(function):
      def wrapper(*args, **kwargs): return function(object(), *args, **kwargs)
      return wrapper
  @connected
  def execute(connection, command): pass
  class Client:
      __slots__ = "host port".split()
  for verb in ("get", "post"): setattr(Client, verb, print)
  class Levels:
      for level in ("low", "high"): locals()[level] = 1
  class Shown(abc.ABC):
      @abc.abstractmethod
      def __str__(self): pass
  class Plain(Shown):
      def __str__(self): return ""
  class Live: pass
  class Mock:
      entries = 0
  class Connection:
      def __init__(self, kind, default=NotImplemented):
          """:type default: string"""
          self.label = default.strip() if default and default is not NotImplemented else ""
          if kind == "live": self.strategy = Live()
          else: self.strategy = Mock()
  class Entry:
      def __setattr__(self, name, value):
          if name == "state" and not isinstance(value, Live): raise TypeError(name)
  class Codes: pass
  for code in range(2): setattr(Codes, f"code{code}", code)`;

const USE = `
  import logging
  import lib
  request = lib.Request()
  request.scopes = ["a"]
  del request.scopes
  child = lib.Child()
  child.delay = None
  b"line" + child.end
  lib.Range().covers(lib.Choice())
  lib.dumps(encoding=None)
  text, count = lib.first(["a"])
  abs(lib.split(1)[0])
  lib.show(False)
  lib.silence([logging.getLogger("a")])
  lib.progress().total
  lib.Start.INDEX + 1
  options = {"a": "b"}
  lib.query(options)
  lib.Buffer(b"ab").skip(b"a")
  lib.token(1)["data"] + 1
  lib.either(print)
  lib.parse("a")
  lib.takes_text(bytes.upper)("a")
  lib.numbers()[0]
  lib.execute("a")
  client = lib.Client()
  client.port = 1
  client.post
  lib.Plain()
  lib.Connection("mock", None).strategy.entries
  lib.Entry().title = "a"
  lib.Levels().low
  lib.Codes().code1`;

test("code that runs passes pyright against the stub", () => {
  const folder = folderWith({ "lib.py": LIBRARY, "out/use.py": USE });
  expect(runPython(["out/use.py"], folder.root, { PYTHONPATH: "." })).toMatchObject({ said: "" });
  expect(folder.stubwright("generate", "lib.py", "-o", "out").code).toBe(0);
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
});
