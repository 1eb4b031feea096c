import { evaluate } from "../../cpp/semantic/evaluate";
import { definitionOf, enter } from "../../cpp/semantic/functions";
import type { Program } from "../../cpp/semantic/program";
import { resolveType } from "../../cpp/semantic/types";
import {
  type Callable,
  nameOf,
  numberIn,
  textOf,
  UNKNOWN,
  type Value,
} from "../../cpp/semantic/value";
import { scalarOf } from "../../cpp/standard";
import type { Body, Expr, FunctionDeclaration } from "../../cpp/syntax/ast";
import { isParser, type Parsing, readParsing } from "./arguments";
import { Flow, localName } from "./flow";
import { builtType, collection } from "./formats";
import { ANYTHING, type Held, holding, NOTHING, SELF_TYPE, typeOfHeld } from "./held";
import { isIdentity, SINGLETONS, typeMadeBy } from "./objects";

/** What the code of a function shows of how Python calls it. */
export interface BodyFacts {
  returned: Held;
  parsings: Parsing[];
  /** Which of what Python passed is also used in some other way. */
  otherUses: Set<Held["role"]>;
}

/** Reads the C functions that a module's tables name, and the helpers that those call. */
export class Bodies {
  /** What each helper returns for the types of its arguments. One that is being read returns nothing yet. */
  private readonly results = new Map<FunctionDeclaration, Map<string, Held>>();
  private facts: Omit<BodyFacts, "returned"> = { parsings: [], otherUses: new Set() };
  private readonly parsed = new Set<Expr>();
  private depth = 0;

  constructor(
    private readonly program: Program,
    /** The Python class that a C type object stands for. */
    readonly classOf: (type: Value) => string | undefined,
  ) {}

  read(callable: Callable, args: Held[]): BodyFacts {
    this.facts = { parsings: [], otherUses: new Set() };
    this.parsed.clear();
    const returned = this.program.deducing(() => this.run(callable, args, []));
    return { ...this.facts, returned };
  }

  private run(callable: Callable, args: Held[], values: Value[]): Held {
    const { declaration } = callable;
    const { body, type } = declaration;
    if (!body) return ANYTHING;
    const known = this.results.get(declaration) ?? new Map<string, Held>();
    this.results.set(declaration, known);
    const key = JSON.stringify(
      args.map(({ types, role, fixed }, at) => [
        types,
        role,
        fixed,
        this.classOf(values[at] ?? UNKNOWN),
        textOf(values[at]),
      ]),
    );
    const recalled = known.get(key);
    if (recalled) return recalled;
    known.set(key, NOTHING);
    const parameters = new Map(
      type.parameters.map(({ name = "" }, at) => [
        name,
        {
          ...args[at],
          fixed: mayChange(body, name) ? undefined : args[at]?.fixed,
          value: values[at],
        },
      ]),
    );
    const scope = enter(this.program, callable, values);
    const flow = new Flow(
      this.program,
      scope,
      (call, own) => this.call(call, own, body),
      (name) => this.name(name),
    );
    const result = { types: flow.run(body, parameters).types };
    // What is done with Python's arguments must be heard of each time.
    if (args.some(({ role }) => role === "args" || role === "kwargs")) known.delete(key);
    else known.set(key, result);
    return result;
  }

  private name(expr: Expr): Held {
    const name = localName(expr) ?? "";
    return name === "Py_NotImplemented" ? NOTHING : holding(SINGLETONS.get(name));
  }

  private call(call: Expr & { kind: "call" }, flow: Flow, body: Body): Held {
    const { callee } = call;
    const name = callee.kind === "member" ? callee.name : (localName(callee) ?? "");
    const constant = (expr: Expr | undefined): Value =>
      expr
        ? (flow.state?.get(localName(expr) ?? "")?.value ??
          evaluate(this.program, expr, flow.scope))
        : UNKNOWN;
    if (isParser(name)) {
      const parsing = readParsing(name, call, { flow, body, classOf: this.classOf });
      if (parsing && !this.parsed.has(call)) this.facts.parsings.push(parsing);
      this.parsed.add(call);
      return ANYTHING;
    }
    // These take an address, and leave an object of the same type there.
    if (
      /^_?Py(?:Bytes|Tuple|Unicode)_(?:Resize|Concat(?:AndDel)?|Append(?:AndDel)?|InternInPlace)$/.test(
        name,
      ) &&
      call.args[0]?.kind === "unary"
    )
      return ANYTHING;
    const args = call.args.map((each) => flow.held(each));
    const [first = ANYTHING, ...rest] = args;
    const helper = /^_?Py[A-Z_]/.test(name) ? undefined : this.helperOf(callee, flow, args);
    if (helper) {
      // A helper that calls itself with ever other numbers must come to an end.
      const isOuter = this.depth < FIXED_DEPTH;
      const given = call.args.map((each, at) => ({
        ...args[at],
        fixed: isOuter ? flow.fixedValue(each) : undefined,
      }));
      this.depth += 1;
      const result = this.run(helper, given, call.args.map(constant));
      this.depth -= 1;
      return result;
    }
    for (const { role } of args) if (role) this.facts.otherUses.add(role);
    if (isIdentity(name)) return first;
    if (/^PyErr_(?:Format|NoMemory|SetFrom)/.test(name)) return NOTHING;
    if (name === "Py_TYPE") return first.types?.join() === SELF_TYPE ? { role: "class" } : ANYTHING;
    if (name === "PyTuple_Pack")
      return { types: [collection(")", rest.map(typeOfHeld))], length: rest.length };
    if (name === "PyTuple_New")
      return { types: ["tuple"], length: numberIn(constant(call.args[0])) };
    if (name === "Py_BuildValue") {
      const format = textOf(constant(call.args[0]));
      return holding(
        format === undefined
          ? undefined
          : builtType(format, (index) => typeOfHeld(rest[index] ?? ANYTHING)),
      );
    }
    if (MAKES_INSTANCE.test(name))
      return holding(first.role === "class" ? SELF_TYPE : this.classOf(constant(call.args[0])));
    return holding(typeMadeBy(name));
  }

  /** A function of the project that returns an object, or that is given what Python passed. */
  private helperOf(callee: Expr, flow: Flow, args: Held[]): Callable | undefined {
    const [only, other] = evaluate(this.program, callee, flow.scope).callables ?? [];
    if (!only || other) return undefined;
    const result = resolveType(this.program, only.declaration.type.result, only.scope);
    const isGiven = args.some(({ role }) => role === "args" || role === "kwargs");
    if (
      !isGiven &&
      (result.kind !== "pointer" || (nameOf(result) !== "PyObject" && scalarOf(nameOf(result))))
    )
      return undefined;
    return isGiven || nameOf(result) === "PyObject" ? definitionOf(this.program, only) : only;
  }
}

/** How many helpers deep a constant is followed. */
const FIXED_DEPTH = 3;

/** Whether a body assigns to a variable, or takes its address. */
const mayChange = ({ tokens }: Body, name: string): boolean =>
  tokens.some(
    ({ text }, at) =>
      text === name &&
      (/^(?:&|\+\+|--)$/.test(tokens[at - 1]?.text ?? "") ||
        /^(?:(?:[-+*/%&|^]|<<|>>)?=|\+\+|--)$/.test(tokens[at + 1]?.text ?? "")),
  );

/** Each is given a class first. */
const MAKES_INSTANCE =
  /^(?:tp_alloc|tp_new|_PyObject_(?:GC_)?New|PyType_Generic(?:Alloc|New)|PyStructSequence_New|PyObject_Call(?:Object|Function|FunctionObjArgs|NoArgs|OneArg)?)$/;
