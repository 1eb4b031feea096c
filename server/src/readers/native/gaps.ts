import { literalText, type Token } from "../cpp/syntax/tokens";
import { Holder } from "./holder";
import type { Reading } from "./reading";

// What was left unread opens the scope that it lies in.

/** Lines that bind something, and depend on a macro of the build. */
export function reportSkippedLines(reading: Reading, root: Holder): void {
  const around = holderFinder(root);
  for (const { directive, macro, tokens } of reading.program.preprocessor.skipped) {
    const binding = tokens.find(
      ({ text }, at) =>
        /^(?:class_|enum_|PyModule_Add\w*|METH_[A-Z]+)$/.test(text) || isDefinition(tokens, at),
    );
    if (!binding) continue;
    const near = around(directive) ?? root;
    const holder = /^(?:class_|enum_|PyModule)/.test(binding.text) ? (near.module ?? root) : near;
    reading.lack(
      holder,
      directive,
      `these lines depend on \`${macro}\`, which only the build defines`,
      "Define it in compile_commands.json, or build the module.",
    );
    for (const name of namesDefinedBy(tokens)) holder.members.get(name)?.addUnreadOverload?.();
  }
}

/** Faults of the text, and limits. Describing the members may meet more of them, so this comes last. */
export function reportFaults(reading: Reading, root: Holder): void {
  const { program } = reading;
  const around = holderFinder(root);
  for (const { at, cause } of program.faults) {
    const holder = around(at) ?? (program.units.has(at.file) ? root : undefined);
    if (holder) reading.lack(holder, at, cause, "Correct it and save again.");
  }
  if (program.limit) reading.lack(root, program.limit.at, program.limit.cause);
  if (program.isTooDeep) reading.lack(root, root.at, "blocks and helpers nest past the limit");
  if (program.stepsLeft < 0)
    reading.lack(root, root.at, "reading this module takes more steps than the limit");
}

const isDefinition = (tokens: readonly Token[], at: number): boolean =>
  /^def(?:_\w+)?$/.test(tokens[at]?.text ?? "") && tokens[at - 1]?.text === ".";

function namesDefinedBy(tokens: readonly Token[]): Set<string> {
  const names = new Set<string>();
  for (const at of tokens.keys()) {
    if (!isDefinition(tokens, at)) continue;
    const start = tokens.slice(at + 2, at + 5);
    if (start[0]?.kind === "string") names.add(literalText(start[0].text));
    else if (start.some(({ text }) => text === "init")) names.add("__init__");
  }
  return names;
}

/** Finds the module or class that is being added to at a place. */
function holderFinder(root: Holder): (at: Token) => Holder | undefined {
  const holders = new Set([root]);
  const places: { at: Token; holder: Holder }[] = [];
  for (const holder of holders) {
    for (const member of holder.members.values()) {
      places.push({
        at: member.at,
        holder: member instanceof Holder && member.members.size > 0 ? member : holder,
      });
      if (member instanceof Holder && member.parent === holder) holders.add(member);
    }
  }
  places.sort((left, right) => left.at.start - right.at.start);
  return (at) => {
    const here = places.filter((each) => each.at.file === at.file);
    return (here.findLast((each) => each.at.start < at.start) ?? here[0])?.holder;
  };
}
