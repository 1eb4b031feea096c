import { runInNewContext } from "node:vm";
import { Failure } from "../model/finding";

const MOST_SECONDS = 30;

/**
 * Runs work that tries a user's regular expressions. One such as `(a+)+b` can take years, and only
 * `node:vm` can interrupt it.
 */
export function withMatchingLimit<Result>(
  file: string,
  work: () => Result,
  seconds = MOST_SECONDS,
): Result {
  try {
    return runInNewContext("work()", { work }, { timeout: seconds * 1000 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    const message = `matching took more than ${seconds} s. Remove nested repeats, such as \`(a+)+\`, from the regular expressions.`;
    throw new Failure("slow-pattern", message, file);
  }
}
