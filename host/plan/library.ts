import { existsSync, readdirSync, statSync } from "node:fs";
import { InputError } from "../../core/errors.js";
import { packagePath } from "../../core/package-files.js";
import { readPlan } from "./file.js";
import type { Plan } from "./schema.js";

export const DEFAULT_PLAN = "smoke";

export function builtInPlanNames(): string[] {
  const files = readdirSync(packagePath("plans"));
  return files.flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []).sort();
}

/** Takes a built-in plan's name, or a file's path. */
export function findPlan(nameOrPath: string): Plan {
  const names = builtInPlanNames();
  const name = names.find((one) => one.toLowerCase() === nameOrPath.trim().toLowerCase());
  if (name) return readPlan(packagePath("plans", `${name}.yaml`));
  const isFile = existsSync(nameOrPath) && !statSync(nameOrPath).isDirectory();
  if (isFile || /[/\\.]/.test(nameOrPath)) return readPlan(nameOrPath);
  throw new InputError(
    `"${nameOrPath}" is neither a file nor a built-in plan (${names.join(", ")})`,
  );
}

/** The default plan unless one is given. With `gap`, its sweep is of that gap. */
export function chosenPlan(given: string | Plan = DEFAULT_PLAN, gap?: string): Plan {
  const plan = typeof given === "string" ? findPlan(given) : given;
  if (gap === undefined) return plan;
  if (!plan.sweep)
    throw new InputError(`--gap chooses what a plan sweeps, but ${plan.name} has no sweep`);
  return { ...plan, sweep: { ...plan.sweep, gap } };
}
