import { type RuntimeModule, VerifyFacts } from "../../checks/verify/facts";
import type { StubScopes } from "../../checks/verify/stub-scopes";
import { outsideBases, wantedNames } from "../../checks/verify/wanted";
import type { Module } from "../../model/declaration";
import { Failure, type Finding } from "../../model/finding";
import { findInterpreter } from "../python/interpreter";
import { type ProbeContext, raisedFailure, runProbe } from "../python/probe";

export interface Imports {
  imported: { stub: Module; actual: RuntimeModule; facts: VerifyFacts }[];
  failed: [stub: Module, finding: Finding][];
}

/**
 * Imports the modules of these stubs in one process. When that crashes or hangs they are tried in
 * smaller groups, until the guilty ones stand alone.
 */
export async function importForVerify(
  stubs: Module[],
  scopes: StubScopes,
  context: ProbeContext,
): Promise<Imports> {
  const result: Imports = { imported: [], failed: [] };
  const fail = (stub: Module, finding: Finding): void => {
    // A package that cannot be imported takes its modules with it, and one finding says so.
    const isImplied = result.failed.some(([{ name }]) => stub.name.startsWith(`${name}.`));
    if (!isImplied) result.failed.push([stub, finding]);
  };
  const importAll = async (group: Module[]): Promise<void> => {
    const batch = group.filter((stub) =>
      result.failed.every(([{ name }]) => !stub.name.startsWith(`${name}.`)),
    );
    const [first] = batch;
    if (!first) return;
    const request = {
      kind: "verify",
      module: first.name,
      wanted: batch.map((stub) => [stub.name, wantedNames(stub, scopes)]),
      bases: [...new Set(batch.flatMap((stub) => outsideBases(stub, scopes)))],
    };
    let facts: VerifyFacts;
    try {
      facts = await runProbe(request, VerifyFacts, context);
    } catch (error) {
      if (!(error instanceof Failure) || !error.finding.rule.startsWith("import-")) throw error;
      if (batch.length === 1) return fail(first, error.finding);
      // Each try at a module that hangs costs the whole time limit, so then none is tried twice more.
      const size = error.finding.rule === "import-timeout" ? 1 : Math.ceil(batch.length / 2);
      for (let at = 0; at < batch.length; at += size) await importAll(batch.slice(at, at + size));
      return;
    }
    for (const [index, stub] of batch.entries()) {
      const actual = facts.modules[index];
      if (actual && "error" in actual) {
        const python = findInterpreter(context);
        fail(stub, raisedFailure(actual.error, { module: stub.name }, python).finding);
      } else if (actual) result.imported.push({ stub, actual, facts });
    }
  };
  await importAll(stubs);
  return result;
}
