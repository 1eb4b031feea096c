import { type Name, named } from "../../../model/expression";
import { joinDotted, lastPart } from "../../../model/names";
import type { CallNode, ImportStatement, Node, Statement } from "../../../syntax/ast";
import { dottedName } from "../../../syntax/walk";
import { moduleOf } from "../repository";
import { lookUp, type Modules } from "./modules";

/** As much of a value as reading an override's source can tell. */
export type Known = string | number | boolean | Known[] | Name | OldInit | undefined;

/** What `deprecated_init` adds to a keyword constructor. */
export interface OldInit {
  kind: "old-init";
  positional: string[];
  aliases: string[];
}

export const isName = (value: Known): value is Name =>
  typeof value === "object" && !Array.isArray(value) && value.kind === "name";

export const isOldInit = (value: Known): value is OldInit =>
  typeof value === "object" && !Array.isArray(value) && value.kind === "old-init";

export const strings = (value: Known): string[] =>
  Array.isArray(value) ? value.filter((item) => typeof item === "string") : [];

/** `override` of `gi.overrides.override(...)`. */
export const calleeOf = (call: CallNode): string => lastPart(dottedName(call.callee) ?? "");

export const keywordOf = (call: CallNode, keyword: string): Node | undefined =>
  call.args.find((argument) => argument.keyword === keyword)?.value;

/** A string that is added to itself on every line would otherwise fill the memory. */
const LONGEST_STRING = 1000;

/** Follows the few kinds of expression with which overrides choose versions and build names. */
export class Values {
  readonly names = new Map<string, Known>();

  constructor(
    private readonly modules: Modules,
    private readonly version: string,
  ) {}

  of(node: Node | undefined): Known {
    if (/^(?:typing\.)?TYPE_CHECKING$/.test(dottedName(node) ?? "")) return false;
    switch (node?.kind) {
      case "string":
        return node.value;
      case "constant":
        if (node.type === "bool") return node.text === "True";
        return node.type === "int" ? Number(node.text) : undefined;
      case "list":
      case "tuple":
        return node.items.map((item) => this.of(item));
      case "name":
        return this.names.get(node.id);
      case "attribute":
        return node.name === "_version" ? this.version : attribute(this.of(node.of), node.name);
      case "subscript": {
        const [items, index] = [this.of(node.of), this.of(node.args[0])];
        return Array.isArray(items) && typeof index === "number" ? items.at(index) : undefined;
      }
      case "operation":
        return operate(
          node.operator,
          node.operands.map((operand) => this.of(operand)),
        );
      case "call":
        return this.call(node);
      default:
        return undefined;
    }
  }

  /** The statements that run, one at a time. An `if` that cannot be decided runs nothing. */
  *run(body: readonly Statement[]): Generator<Statement> {
    for (const statement of body) {
      if (statement.kind === "if") {
        const arm = statement.arms.find(({ test }) => !test || this.of(test) !== false);
        if (arm && (!arm.test || this.of(arm.test) === true)) yield* this.run(arm.body);
      } else if (statement.kind === "try" || statement.kind === "with") {
        yield* this.run(statement.body);
      } else if (statement.kind === "loop" && statement.target?.kind === "name") {
        const inner = statement.body.filter(({ kind }) => kind !== "loop");
        for (const item of strings(this.of(statement.subject))) {
          this.names.set(statement.target.id, item);
          yield* this.run(inner);
        }
      } else if (statement.kind === "import") {
        this.import(statement);
      } else {
        yield statement;
      }
    }
  }

  private import({ from, names }: ImportStatement): void {
    const source = from?.replace(/^\.\.(?=\w)/, "gi.").replace(/^\.\.$/, "gi");
    for (const { name, alias = name } of source ? names : []) {
      const isModule = source === "gi" || source === "gi.repository";
      this.names.set(alias, isModule ? named(`${source}.${name}`, "") : named(source ?? "", name));
    }
  }

  private call(call: CallNode): Known {
    const [first, second] = call.args.slice(0, 2).map(({ value }) => this.of(value));
    switch (calleeOf(call)) {
      case "get_introspection_module":
        return typeof first === "string" ? named(moduleOf(first), "") : undefined;
      case "getattr":
        return attribute(first, second);
      case "hasattr": {
        const name = attribute(first, second);
        return name && lookUp(name, this.modules) !== undefined;
      }
      case "split": {
        const text = call.callee.kind === "attribute" ? this.of(call.callee.of) : undefined;
        if (typeof text !== "string" || typeof first !== "string") return undefined;
        const parts = text.split(first);
        const cuts = typeof second === "number" ? second : parts.length;
        return cuts < parts.length
          ? [...parts.slice(0, cuts), parts.slice(cuts).join(first)]
          : parts;
      }
      case "deprecated_init": {
        const aliases = keywordOf(call, "deprecated_aliases");
        const entries = aliases?.kind === "dict" ? aliases.entries : [];
        return {
          kind: "old-init",
          positional: strings(this.of(keywordOf(call, "arg_names")) ?? second),
          aliases: strings(entries.map(({ value }) => this.of(value))),
        };
      }
      default:
        return undefined;
    }
  }
}

function attribute(owner: Known, name: Known): Name | undefined {
  if (!isName(owner) || typeof name !== "string") return undefined;
  return named(owner.module, joinDotted(owner.name, name).slice(0, LONGEST_STRING));
}

function operate(operator: string, operands: Known[]): Known {
  const [left, right] = operands;
  const areTexts = typeof left === "string" && typeof right === "string";
  const areFlags = operands.every((operand) => typeof operand === "boolean");
  if (operator === "+" && areTexts) return (left + right).slice(0, LONGEST_STRING);
  if (operator === "==" && areTexts) return left === right;
  if (operator === "!=" && areTexts) return left !== right;
  if (operator === "-" && operands.length === 1 && typeof left === "number") return -left;
  if (operator === "not" && areFlags) return !left;
  if (operator === "or" && areFlags) return operands.includes(true);
  if (operator === "and" && areFlags) return !operands.includes(false);
  return undefined;
}
