import { lazy } from "../../model/collections";
import type { Parameter } from "../../model/declaration";
import type { Node } from "../../syntax/ast";
import { dottedName, nodesAround, nodesOf } from "../../syntax/walk";
import type { Evaluator } from "../evaluator";
import type { Arm, Definition, Test, Use } from "../flow/definition";
import { refusesOthers } from "../flow/refusals";
import { questionOf, questionsIn } from "../flow/tests";
import type { FoundClass } from "../hierarchy";
import { Frame } from "../inference/frame";
import { classesOf, isGuard } from "../inference/narrowing";
import { isOfClass, readsIn } from "../inference/variables";
import { mayPass } from "../types/assignability";
import { elementOf } from "../types/operators";
import { hasUnknown, instanceOf, isInstance, membersOf, NONE_TYPE, type Type } from "../types/type";
import { withoutNone } from "../types/unions";
import { argumentDemand } from "./arguments";
import {
  type Clause,
  type Demand,
  type Evidence,
  type Inner,
  isSentinel,
  meets,
  noEvidence,
} from "./evidence";
import { accessDemand, operatorDemand } from "./operations";

/** A value is followed through this many results, items and attributes. */
const DEEPEST_FOLLOWING = 3;

/** One place where the value is used. `around` starts with its expression, and goes outward. */
export interface Occurrence {
  around: readonly Node[];
  use: Use;
  frame: Frame;
  /** The frame's own is shallow, and knows nothing of what other functions take. */
  evaluator: Evaluator;
  evidence: Evidence;
  /** The names that the value goes by here. */
  names: readonly string[];
  depth: number;
  followed: Set<Definition | string>;
}

/** Gathers what the body does with a parameter. `frame` is of the shallow evaluator. */
export function gatherEvidence({ name }: Parameter, frame: Frame, evaluator: Evaluator): Evidence {
  const evidence = noEvidence();
  const from = { frame, evaluator, evidence, names: [], depth: 0, followed: new Set<string>() };
  follow(frame.index.stores.get(name)?.[0], name, from);
  return evidence;
}

type Following = Omit<Occurrence, "around" | "use">;

function follow(definition: Definition | undefined, name: string, from: Following): void {
  const { frame, evidence, followed } = from;
  if (!definition || followed.has(definition) || followed.size > 60) return;
  followed.add(definition);
  const names = [...from.names, name];
  const replacements = new Set<Definition>();
  for (const use of frame.index.uses.get(name) ?? []) {
    if (!reachesUntested(definition, use.definition, replacements)) continue;
    const { evaluator, depth } = from;
    visit({ around: aroundOf(use), use, frame, evaluator, evidence, names, depth, followed });
  }
  for (const each of replacements)
    if (each.kind === "value") addSample(each.node, "stands in for it when it is `None`", from);
  evidence.isClosed ||= frame.index.exits.refusals.some(({ arm }) => refusesOthers(arm, name));
}

const aroundOf = ({ node, statement }: Use): Node[] =>
  nodesAround(nodesOf(statement), node.start, node).reverse();

/**
 * Whether the value can arrive with no test having told its class. What joins it after a test for
 * `None` is added to `replacements`.
 */
function reachesUntested(
  source: Definition,
  seen: Definition | undefined,
  replacements: Set<Definition>,
): boolean {
  const met = new Set(seen && [seen]);
  for (const each of met) {
    if (each.kind === "join") {
      const isPresent = (option: Definition): boolean =>
        option.kind === "narrowed" &&
        option.of === source &&
        option.test.kind === (option.outcome ? "truth" : "none");
      for (const option of each.options) met.add(option);
      if (each.options.some(isPresent)) for (const option of each.options) replacements.add(option);
    } else if (each.kind === "narrowed") {
      const isTold = each.outcome && (each.test.kind === "instance" || each.test.kind === "none");
      if (!isTold) met.add(each.of);
    }
  }
  return met.has(source);
}

export function visit(occurrence: Occurrence): void {
  const { around, use, frame, evidence } = occurrence;
  const [node, parent] = around as [Node, Node?];
  if (use.statement.kind === "raise") return;
  evidence.isTestedForTruth ||=
    occurrence.depth === 0 &&
    (isCondition(occurrence) ||
      (parent?.kind === "operation" &&
        parent.operator === "or" &&
        node !== parent.operands.at(-1)));
  if (!parent) {
    visitStatement(occurrence);
    return;
  }
  if (visitTest(occurrence)) return;
  const outward = (): Occurrence => ({ ...occurrence, around: around.slice(1) });
  switch (parent.kind) {
    case "attribute":
    case "subscript":
      accessDemand(occurrence);
      return;
    case "call":
      if (parent.callee !== node) argumentDemand(occurrence);
      else accessDemand(occurrence);
      return;
    case "operation":
      if (parent.operator === "not") return;
      if (parent.operator !== "and" && parent.operator !== "or") operatorDemand(occurrence);
      else if (node === parent.operands.at(-1)) visit(outward());
      else if (parent.operator === "or") {
        if (!isCondition(outward()))
          addSample(parent.operands.at(-1) as Node, "stands in for it", occurrence);
        visit(outward());
      }
      return;
    case "conditional":
      if (node !== parent.test) visit(outward());
      return;
    case "walrus":
      follow(frame.index.bound.get(parent.target), parent.target.id, occurrence);
      visit(outward());
      return;
    case "slice":
      demandType(frame.evaluator.annotations.instance("int"), "it bounds a slice", occurrence);
      return;
    case "starred":
      demandIteration(undefined, occurrence);
      return;
    case "comprehension": {
      const clause = parent.clauses.find(({ subject }) => subject === node);
      if (clause && !clause.isAsync) demandIteration(clause.target, occurrence);
      else if (parent.elements.includes(node)) evidence.escapes.push(armOf(occurrence));
      return;
    }
    case "tuple":
      if (!operatorDemand(occurrence)) evidence.escapes.push(armOf(occurrence));
      return;
    default:
      evidence.escapes.push(armOf(occurrence));
  }
}

function isCondition({ around: [node, parent], use }: Occurrence): boolean {
  if (parent?.kind === "operation") return /^(not|and)$/.test(parent.operator);
  if (parent) return parent.kind === "conditional" && parent.test === node;
  return use.statement.kind === "if";
}

function visitStatement(occurrence: Occurrence): void {
  const {
    around: [node],
    use: { statement },
    evidence,
  } = occurrence;
  if (statement.kind === "assign") {
    for (const target of statement.targets) visitTarget(target, occurrence);
  } else if (statement.kind === "augment") operatorDemand(occurrence);
  else if (
    statement.kind === "loop" &&
    statement.target &&
    statement.subject === node &&
    !statement.isAsync
  )
    demandIteration(statement.target, occurrence);
  else if (statement.kind === "match") evidence.isOpen = true;
  else if (statement.kind === "return" || statement.kind === "with")
    evidence.escapes.push(armOf(occurrence));
}

function visitTarget(target: Node, occurrence: Occurrence): void {
  const { frame, evidence } = occurrence;
  if (target.kind === "name") follow(frame.index.bound.get(target), target.id, occurrence);
  else if ("items" in target) demandIteration(undefined, occurrence);
  else {
    evidence.escapes.push(armOf(occurrence));
    if (target.kind === "attribute" && isOfClass(frame.typeOf(target.of), frame.scope.owner))
      followAttribute(target.name, occurrence);
  }
}

/** What the class's methods do with an attribute, they do with the value that is stored in it. */
function followAttribute(name: string, occurrence: Occurrence): void {
  const { frame, evaluator, evidence, followed, depth } = occurrence;
  const { owner } = frame.scope;
  if (!owner || depth > 0 || followed.has(name)) return;
  followed.add(name);
  const taken = storedAs(owner, name, evaluator);
  if (taken) {
    demandType(taken, `it is stored in \`${name}\``, occurrence);
    return;
  }
  const later = { ...noEvidence(), isOfAttribute: true };
  for (const scope of evaluator.neighbours.methodsNaming(owner, name).slice(0, 30)) {
    const inner = scope === frame.scope ? frame : new Frame(scope, frame.evaluator);
    const from = { frame: inner, evaluator, evidence: later, depth: depth + 1, followed };
    for (const { use } of readsIn(inner, name, owner)) {
      if (isAttributeUntested(use.definition))
        visit({ ...from, names: [dottedName(use.node) ?? ""], use, around: aroundOf(use) });
    }
    for (const { definition } of inner.index.attributeStores.get(name) ?? []) {
      const value = definition.kind === "value" ? definition.node : undefined;
      if (value?.kind === "constant" || value?.kind === "string")
        addSample(value, `is also stored in \`${name}\``, from);
    }
  }
  const arm = armOf(occurrence);
  evidence.demands.push(...later.demands.map((demand) => ({ ...demand, arm })));
  evidence.samples.push(...later.samples);
  evidence.tested.push(...later.tested);
  evidence.isOpen ||= later.isOpen;
  evidence.allowsNone ||= later.allowsNone;
}

/** What a setter takes, or the type that the class or a base writes for the attribute. */
function storedAs(owner: FoundClass, name: string, evaluator: Evaluator): Type | undefined {
  const { hierarchy } = evaluator;
  for (const member of [hierarchy.member(owner, name), hierarchy.inherited(owner, name)]) {
    const declaration = member?.declaration;
    if (declaration?.kind === "variable" && declaration.annotation)
      return evaluator.annotations.typeOf(declaration.annotation.type);
    const setter = declaration?.kind === "property" ? declaration.setter : undefined;
    if (member && setter?.parameters[1])
      return evaluator.parameterType(
        evaluator.bodies.scopeOf(setter, member, member.owner),
        setter.parameters[1],
      );
  }
  return undefined;
}

function isAttributeUntested(definition: Definition | undefined, depth = 0): boolean {
  if (definition?.kind === "join")
    return depth < 4 && definition.options.some((each) => isAttributeUntested(each, depth + 1));
  if (definition?.kind !== "narrowed") return true;
  const isTold =
    definition.outcome && (definition.test.kind === "instance" || definition.test.kind === "none");
  return !isTold && isAttributeUntested(definition.of, depth);
}

/** Says whether the use is a test of what the value is. */
function visitTest(occurrence: Occurrence): boolean {
  const { around, frame, evidence } = occurrence;
  const [node, parent, outer] = around as [Node, Node, Node?];
  const testIn = (each: Node | undefined): Test | undefined => {
    const question =
      each?.kind === "call" || each?.kind === "operation" ? questionOf(each) : undefined;
    return question?.subject === node && question.test.kind !== "truth" ? question.test : undefined;
  };
  const test = testIn(outer) ?? testIn(parent);
  if (test?.kind === "none") evidence.allowsNone = true;
  else if (test?.kind === "instance") {
    const clause = clauseOf("its class is tested", occurrence);
    for (const type of classesOf(test.classes, frame)) {
      if (type === NONE_TYPE) evidence.allowsNone = true;
      else if (type.kind === "instance")
        evidence.tested.push({ type: frame.evaluator.annotations.unspecialized(type.of), clause });
      else evidence.isOpen = true;
    }
  } else if (test?.kind === "equal" && parent.kind === "operation") {
    const other = frame.typeOf(test.value);
    const isSearch = parent.operator.endsWith("in");
    const type = isSearch ? elementOf(other, frame.evaluator) : other;
    const isFlag = parent.operator.startsWith("is") && isInstance(type, "builtins.bool");
    // `is True` sets one value apart from all the others that it takes.
    if (isFlag) evidence.isAlsoFlag = true;
    else if (type)
      addSampleType(type, clauseOf("of what it is compared with", occurrence), evidence, true);
  } else if (test?.kind === "call" && test.call === parent && isGuard(test.call, frame))
    evidence.isOpen = true;
  else return false;
  return true;
}

function addSample(
  node: Node,
  text: string,
  { frame, evidence }: Pick<Occurrence, "frame" | "evidence">,
): void {
  const clause = { text: `another value ${text}`, scope: frame.scope, node };
  const type = frame.typeOf(node);
  // The known part of `flag and value` is what nobody passes.
  const isAccident =
    node.kind === "operation" && /^(and|or)$/.test(node.operator) && hasUnknown(type);
  if (!isAccident) addSampleType(type, clause, evidence, false);
}

function addSampleType(type: Type, clause: Clause, evidence: Evidence, isCompared: boolean): void {
  for (const member of membersOf(type)) {
    if (member === NONE_TYPE) evidence.allowsNone ||= isCompared && type.kind !== "union";
    else if (member.kind === "instance" && !isSentinel(member))
      evidence.samples.push({
        type: member.mark === "self" ? instanceOf(member.of, member.args) : member,
        clause,
      });
    else if (member.kind === "class" && !isCompared)
      evidence.samples.push({ type: member, clause });
  }
}

function clauseOf(text: string, { frame, around }: Occurrence): Clause {
  return { text, scope: frame.scope, node: around[0] as Node };
}

/** The arm of a use, without those that only test the value itself and those of a `try`. */
export function armOf({ use, names }: Occurrence): Arm | undefined {
  let { arm } = use;
  const isAboutValue = (test: Node): boolean =>
    questionsIn(test).some(({ subject }) => names.includes(dottedName(subject) ?? ""));
  while (arm && (arm.caught || (arm.test && isAboutValue(arm.test)))) arm = arm.outer;
  return arm;
}

export function addDemand(
  demand: Omit<Demand, "arm" | "clause">,
  text: string,
  occurrence: Occurrence,
): void {
  const { use, evidence } = occurrence;
  for (let { arm } = use; arm; arm = arm.outer) {
    const caught = arm.caught?.flatMap((each) => (each && "items" in each ? each.items : [each]));
    // A handler is there for the values that fail.
    if (
      caught?.some((each) => !each || /^(TypeError|AttributeError)$/.test(dottedName(each) ?? ""))
    ) {
      evidence.isOpen = true;
      return;
    }
  }
  const { need, isMember, accepts, bound, peer, operands, inner } = demand;
  const [arm, clause] = [armOf(occurrence), clauseOf(text, occurrence)];
  evidence.demands.push({ need, isMember, accepts, bound, peer, operands, inner, arm, clause });
}

/** The value goes where this type is taken. */
export function demandType(wanted: Type, text: string, occurrence: Occurrence): void {
  const { frame, evidence } = occurrence;
  const present = withoutNone(wanted);
  const bound = present.kind === "unknown" ? present.bound : present;
  evidence.allowsNone ||=
    present !== wanted &&
    occurrence.use.definition?.kind !== "narrowed" &&
    (occurrence.depth === 0 || evidence.isOfAttribute === true);
  if (present.key === "Any") evidence.isOpen = evidence.isHandedToOpen = true;
  if (!bound || hasUnknown(bound) || bound.kind === "never" || bound.kind === "variable") {
    evidence.escapes.push(armOf(occurrence));
    return;
  }
  const accepts = (type: Type): boolean => mayPass(type, bound, frame.evaluator);
  // `float` here says only that arithmetic is done with it.
  const isAnyNumber = present.kind === "unknown" && bound.key === "builtins.float";
  const limit = isAnyNumber ? { peer: frame.evaluator.annotations.instance("int") } : { bound };
  addDemand({ need: isAnyNumber ? "operate" : "pass", accepts, ...limit }, text, occurrence);
}

/** What the body does with the result of the expression `steps` further out. */
export function evidenceOfResult(steps: number, occurrence: Occurrence): Inner | undefined {
  return innerEvidence(occurrence, (inner) =>
    visit({ ...inner, around: occurrence.around.slice(steps) }),
  );
}

function innerEvidence(
  occurrence: Occurrence,
  gather: (inner: Occurrence) => void,
): Inner | undefined {
  if (occurrence.depth >= DEEPEST_FOLLOWING) return undefined;
  return lazy(() => {
    const evidence = noEvidence();
    gather({ ...occurrence, evidence, depth: occurrence.depth + 1 });
    return evidence;
  });
}

function demandIteration(target: Node | undefined, occurrence: Occurrence): void {
  const { frame } = occurrence;
  const inner =
    target?.kind === "name"
      ? innerEvidence(occurrence, (from) =>
          follow(frame.index.bound.get(target), target.id, { ...from, names: [] }),
        )
      : undefined;
  const isUnpacked = target !== undefined && "items" in target;
  const accepts = (type: Type): boolean => {
    const element = elementOf(type, frame.evaluator);
    if (!element || (isUnpacked && /^builtins\.(str|int)$/.test(element.key))) return false;
    return meets(element, inner);
  };
  addDemand({ need: "iterate", accepts, inner }, "it is iterated over", occurrence);
}
