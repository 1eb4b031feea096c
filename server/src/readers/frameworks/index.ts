import type { Framework } from "./framework";
import { OPENUSD } from "./openusd";

export const FRAMEWORKS: readonly Framework[] = [OPENUSD];
