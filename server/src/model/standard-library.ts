import { words } from "./names";

/** Top-level modules that every type checker knows, from Python 3.10 to 3.14. */
const STANDARD_MODULES = words(`
  __future__ _thread _typeshed abc aifc annotationlib argparse array ast asynchat asyncio asyncore
  atexit audioop base64 bdb binascii binhex bisect builtins bz2 cProfile calendar cgi cgitb chunk
  cmath cmd code codecs codeop collections colorsys compileall compression concurrent configparser
  contextlib contextvars copy copyreg crypt csv ctypes curses dataclasses datetime dbm decimal
  difflib dis distutils doctest email encodings ensurepip enum errno faulthandler fcntl filecmp
  fileinput fnmatch fractions ftplib functools gc genericpath getopt getpass gettext glob graphlib
  grp gzip hashlib heapq hmac html http idlelib imaplib imghdr imp importlib inspect io ipaddress
  itertools json keyword lib2to3 linecache locale logging lzma mailbox mailcap marshal math
  mimetypes mmap modulefinder msilib msvcrt multiprocessing netrc nis nntplib nt ntpath nturl2path
  numbers opcode operator optparse os ossaudiodev pathlib pdb pickle pickletools pipes pkgutil
  platform plistlib poplib posix posixpath pprint profile pstats pty pwd py_compile pyclbr pydoc
  pydoc_data pyexpat queue quopri random re readline reprlib resource rlcompleter runpy sched
  secrets select selectors shelve shlex shutil signal site smtpd smtplib sndhdr socket socketserver
  spwd sqlite3 sre_compile sre_constants sre_parse ssl stat statistics string stringprep struct
  subprocess sunau symtable sys sysconfig syslog tabnanny tarfile telnetlib tempfile termios
  textwrap threading time timeit tkinter token tokenize tomllib trace traceback tracemalloc tty
  turtle turtledemo types typing typing_extensions unicodedata unittest urllib uu uuid venv warnings
  wave weakref webbrowser winreg winsound wsgiref xdrlib xml xmlrpc zipapp zipfile zipimport zlib
  zoneinfo`);

export const isStandardModule = (topLevel: string): boolean => STANDARD_MODULES.has(topLevel);

/** Importing a package is not enough for a type checker to know these. */
const STANDARD_SUBMODULES = words(`
  collections.abc concurrent.futures concurrent.futures.process concurrent.futures.thread
  ctypes.util ctypes.wintypes curses.ascii curses.has_key curses.panel curses.textpad dbm.dumb
  dbm.gnu dbm.ndbm email.base64mime email.charset email.contentmanager email.encoders email.errors
  email.feedparser email.generator email.header email.headerregistry email.iterators email.message
  email.mime email.mime.application email.mime.audio email.mime.base email.mime.image
  email.mime.message email.mime.multipart email.mime.nonmultipart email.mime.text email.parser
  email.policy email.quoprimime email.utils html.entities html.parser http.client http.cookiejar
  http.cookies http.server importlib.abc importlib.machinery importlib.metadata importlib.readers
  importlib.resources importlib.resources.abc importlib.resources.readers importlib.resources.simple
  importlib.simple importlib.util logging.config logging.handlers multiprocessing.connection
  multiprocessing.context multiprocessing.dummy multiprocessing.dummy.connection
  multiprocessing.forkserver multiprocessing.heap multiprocessing.managers multiprocessing.pool
  multiprocessing.process multiprocessing.queues multiprocessing.reduction
  multiprocessing.resource_sharer multiprocessing.resource_tracker multiprocessing.shared_memory
  multiprocessing.sharedctypes multiprocessing.spawn multiprocessing.synchronize
  multiprocessing.util tkinter.colorchooser tkinter.commondialog tkinter.constants tkinter.dialog
  tkinter.dnd tkinter.filedialog tkinter.font tkinter.messagebox tkinter.scrolledtext
  tkinter.simpledialog tkinter.tix tkinter.ttk unittest.mock urllib.error urllib.parse
  urllib.request urllib.response urllib.robotparser wsgiref.handlers wsgiref.headers
  wsgiref.simple_server wsgiref.types wsgiref.util wsgiref.validate xml.dom xml.dom.NodeFilter
  xml.dom.domreg xml.dom.expatbuilder xml.dom.minicompat xml.dom.minidom xml.dom.pulldom
  xml.dom.xmlbuilder xml.etree xml.etree.ElementInclude xml.etree.ElementPath xml.etree.ElementTree
  xml.etree.cElementTree xml.parsers xml.parsers.expat xml.sax xml.sax.expatreader xml.sax.handler
  xml.sax.saxutils xml.sax.xmlreader xmlrpc.client xmlrpc.server`);

export const isStandardSubmodule = (dotted: string): boolean => STANDARD_SUBMODULES.has(dotted);
