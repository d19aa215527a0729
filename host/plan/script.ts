/** Fits a plan to a panel, and refuses one that could not be run or could prove nothing. */
import type { Requirement } from "../checker/check.js";
import { fromHex } from "../../core/edid/blocks.js";
import { InputError, naming } from "../../core/errors.js";
import type { LineName, RailName } from "../../core/profile/edges.js";
import { edidOf } from "../../core/profile/parse.js";
import { highestDutyOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { askedAfter, AT_REST, isFullyLit } from "./action.js";
import type { Action, ServedEdid } from "./action.js";
import { expectationOf, servedEdidOf } from "./ddc-steps.js";
import { brightnessOf, frequencyOf, measurementsOf } from "./panel-steps.js";
import { QUANTITIES } from "./quantities.js";
import type { Feature, Plan, Step } from "./schema.js";
import { GapSweep } from "./sweep.js";

export type Part = "companion" | "isolator" | `${RailName} monitor`;

export interface Script {
  /** One cycle. */
  actions: Action[];
  /** What is served at the start of each. It has no bytes for a panel without an EDID. */
  edid: ServedEdid;
  sweep: GapSweep | undefined;
  /** Each part that the jig must have, with the first step that needs it. */
  demands: Map<Part, string>;
  /** The lines that it switches on, whose gaps a pass must have measured. */
  lines: Set<LineName>;
  requirements: Requirement[];
  /** The kinds of action that it has. */
  kinds: Set<Action["kind"]>;
}

export interface ScriptOptions {
  profile: Profile;
  /** Shown instead of the profile's. */
  edid?: Uint8Array | undefined;
  /** Lets a sweep take its gap past the limit. */
  outsideDatasheet?: boolean | undefined;
}

export const IDENTITY: Requirement = {
  name: "EDID ROM of another model",
  severity: "limit",
  unit: "times",
  max: 0,
};

const DDC_STEPS = ["edid", "ddc", "hotPlug", "expectRead"];

export function scriptOf(plan: Plan, options: ScriptOptions): Script {
  return naming(`plan ${plan.name}`, () => {
    const { profile, outsideDatasheet = false } = options;
    const fitter = new Fitter(plan, profile, options.edid ?? edidOf(profile) ?? new Uint8Array());
    const actions = fitter.fitAll(plan.steps, "steps");
    const { demands, lines, edid, kinds } = fitter;
    const requirements = [...fitter.requirements.values()];
    if (lines.size === 0 && requirements.length === 0)
      throw new InputError(`neither powers the ${profile.id} nor checks anything`);
    const { sweep: asked } = plan;
    const sweep = asked && naming("sweep", () => new GapSweep(asked, profile, outsideDatasheet));
    const rail = sweep?.railToWatch();
    if (rail) demands.set(`${rail} monitor`, "the sweep");
    return { actions, edid, sweep, demands, lines, requirements, kinds };
  });
}

function has({ link, dcr, edid, sequence: { order } }: Profile, feature: Feature): boolean {
  if (feature === "lvds" || feature === "edp") return link.type === feature;
  return Boolean({ dcr, edid, vled: order.includes("VLED"), pwm: order.includes("PWM") }[feature]);
}

function isOn(state: "on" | "off" | boolean): boolean {
  return state === "on" || state === true;
}

/** Walks the steps in order, keeping track of what they have asked for so far. */
class Fitter {
  readonly demands: Script["demands"] = new Map();
  readonly lines = new Set<LineName>();
  readonly kinds: Script["kinds"] = new Set();
  readonly requirements = new Map<string, Requirement>();
  readonly edid: ServedEdid;
  private asked = AT_REST;
  private shown: ServedEdid;
  private isDdcOn = true;
  private knowsFullPower = false;

  constructor(
    private readonly plan: Plan,
    private readonly profile: Profile,
    edid: Uint8Array,
  ) {
    this.shown = this.edid = servedEdidOf({ edid: "profile" }, edid);
  }

  fitAll(steps: readonly Step[], at: string): Action[] {
    return steps.flatMap((step, index) => {
      if (![step.if ?? []].flat().every((feature) => has(this.profile, feature))) return [];
      const place = `${at}[${index}]`;
      if (!("repeat" in step)) return naming(place, () => this.note(this.fit(step, place), place));
      const actions = this.fitAll(step.steps, `${place}.steps`);
      // A second pass starts where the first has ended, and all later ones are like it.
      if (step.repeat > 1) {
        const again = naming("in its second pass", () => this.fitAll(step.steps, `${place}.steps`));
        if (JSON.stringify(again) !== JSON.stringify(actions))
          throw new InputError(
            `${place}: its second pass would check other things than its first; start it with the state that it needs`,
          );
      }
      return { kind: "repeat", count: step.repeat, actions };
    });
  }

  private fit(step: Exclude<Step, { repeat: number }>, place: string): Action {
    const { profile } = this;
    if (this.edid.bytes.length === 0 && DDC_STEPS.some((verb) => verb in step))
      throw new InputError(`the ${profile.id} has no EDID; give --edid, or add "if: edid"`);
    if ("power" in step) return { kind: "power", on: isOn(step.power) };
    if ("waitMs" in step) return { kind: "wait", ms: step.waitMs };
    if ("brightness" in step) return brightnessOf(step, profile);
    if ("frequencyHz" in step) return frequencyOf(step, profile);
    if ("dcr" in step) return { kind: "dcr", on: isOn(step.dcr) };
    if ("ddc" in step) return { kind: "ddc", on: isOn(step.ddc) };
    if ("hotPlug" in step) return { kind: "hotPlug", action: step.hotPlug };
    if ("identify" in step) return { kind: "identify" };
    if ("measure" in step) {
      const measurements = measurementsOf(step, profile, this.asked, place);
      return { kind: "measure", measurements, isOptional: step.optional ?? false };
    }
    if ("expectRead" in step) {
      const expectation = expectationOf(step, this.isDdcOn ? this.shown : undefined, place);
      return { kind: "expectRead", expectation };
    }
    const hex = step.edid === "profile" ? undefined : this.plan.edidFiles[step.edid];
    const valid = hex === undefined ? this.edid.bytes : fromHex(hex);
    return { kind: "edid", edid: servedEdidOf(step, valid) };
  }

  private note(action: Action, place: string): Action {
    const { profile } = this;
    const asked = (this.asked = askedAfter(this.asked, action, highestDutyOf(profile)));
    if (asked.isOn) {
      const { order } = profile.sequence;
      const count = asked.light === "none" ? order.indexOf("VIDEO") + 1 : order.length;
      for (const line of order.slice(0, count))
        if (line !== "DCR_EN" || asked.hasDcrOn) this.lines.add(line);
    }
    if (asked.hasDcrOn && !profile.dcr)
      throw new InputError(`the ${profile.id} has no DCR; add "if: dcr" to the step`);
    this.kinds.add(action.kind);
    if (action.kind === "identify") this.noteIdentify(place);
    if (action.kind === "measure") this.noteMeasure(action, place);
    if (action.kind === "edid") this.shown = action.edid;
    if (action.kind === "ddc") this.isDdcOn = action.on;
    if (action.kind === "expectRead") this.require(action.expectation.requirement);
    if (DDC_STEPS.includes(action.kind)) this.demand("companion", place);
    return action;
  }

  private noteIdentify(place: string): void {
    if (this.profile.link.type !== "lvds")
      throw new InputError('an eDP panel has no EDID ROM on the DDC wires; add "if: lvds"');
    if (!this.profile.edid)
      throw new InputError(`the ${this.profile.id} has no EDID to compare with; add "if: edid"`);
    if (this.asked.isOn) throw new InputError("the panel must be off for its ROM to be read");
    this.demand("isolator", place);
    this.require(IDENTITY);
  }

  private noteMeasure(
    { measurements, isOptional }: Extract<Action, { kind: "measure" }>,
    place: string,
  ): void {
    const { asked } = this;
    if (!asked.isOn) throw new InputError("the panel is off here, so there is nothing to measure");
    const rails = new Set(measurements.flatMap(({ quantity }) => QUANTITIES[quantity].rails));
    if (!this.knowsFullPower && measurements.some(({ quantity }) => quantity === "vled.percent")) {
      throw new InputError(
        "vled.percent needs an earlier step that measures VLED at full brightness, with DCR off",
      );
    }
    this.knowsFullPower ||= rails.has("VLED") && isFullyLit(asked) && !isOptional;
    for (const rail of isOptional ? [] : rails) this.demand(`${rail} monitor`, place);
    for (const { requirement } of measurements) this.require(requirement);
  }

  private demand(part: Part, place: string): void {
    if (!this.demands.has(part)) this.demands.set(part, place);
  }

  private require(requirement: Requirement): void {
    const known = this.requirements.get(requirement.name) ?? requirement;
    if (JSON.stringify(known) !== JSON.stringify(requirement))
      throw new InputError(`another check, with other limits, is named "${requirement.name}" too`);
    this.requirements.set(requirement.name, requirement);
  }
}
