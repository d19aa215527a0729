import type { z } from "zod";
import { toHex } from "../../core/edid/blocks.js";
import { InputError, naming } from "../../core/errors.js";
import { checkFormatVersion, parseWith } from "../../core/files/schema-issues.js";
import { PLAN_FORMAT_VERSION, planSchema, STEPS } from "./schema.js";
import type { Plan, Step } from "./schema.js";

export interface PlanOrigin {
  /** For a plan that gives none. */
  name?: string;
  /** Reads a file that an `edid` step names. */
  readEdid?: (path: string, allowBad?: boolean) => Uint8Array;
}

const MAX_STEPS = 1000;
const MAX_DEPTH = 6;
const VERBS = Object.keys(STEPS) as (keyof typeof STEPS)[];

/** Checks a plan's form. Whether it suits a panel is for `scriptOf`. An error names the field. */
export function parsePlan(json: unknown, { name = "plan", readEdid }: PlanOrigin = {}): Plan {
  checkFormatVersion(json, PLAN_FORMAT_VERSION);
  const parsed = parseWith(planSchema, json, "the plan");
  delete parsed.$schema;
  const edidFiles = new Map<string, string>();
  let count = 0;

  function parseSteps(raw: readonly unknown[], at: string, depth: number): Step[] {
    if (depth > MAX_DEPTH) throw new InputError(`${at}: repeats nest at most ${MAX_DEPTH} deep`);
    return raw.map((one, index) => {
      if (++count > MAX_STEPS) throw new InputError(`has more than ${MAX_STEPS} steps`);
      const place = `${at}[${index}]`;
      const step: { steps?: unknown[] } = parseWith(schemaFor(one, place), one, place, place);
      if (step.steps) step.steps = parseSteps(step.steps, `${place}.steps`, depth + 1);
      return withFileRead(step as Step, place);
    });
  }

  function withFileRead(step: Step, place: string): Step {
    if (!("edid" in step) || step.edid === "profile") return step;
    if (!readEdid) throw new InputError(`${place}.edid: only a plan from a file can name a file`);
    const bytes = naming(`${place}.edid`, () => readEdid(step.edid, step.allowBad));
    edidFiles.set(step.edid, toHex(bytes, ""));
    return step;
  }

  const steps = parseSteps(parsed.steps, "steps", 0);
  return { ...parsed, name: parsed.name ?? name, steps, edidFiles: Object.fromEntries(edidFiles) };
}

function schemaFor(step: unknown, place: string): z.ZodType<object> {
  const keys = typeof step === "object" && step !== null ? Object.keys(step) : [];
  const [verb, second] = VERBS.filter((one) => keys.includes(one));
  if (second) throw new InputError(`${place}: has both ${verb} and ${second}; make them two steps`);
  if (verb) return STEPS[verb];
  const found = keys.length > 0 ? keys.join(", ") : typeof step === "string" ? step : "none";
  throw new InputError(
    `${place}: a step has one of the keys ${VERBS.join(", ")}; found ${found.slice(0, 60)}`,
  );
}
