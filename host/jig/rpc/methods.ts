/** The methods of `serve`. Each checks its parameters, and calls the session's method of its name. */
import { z } from "zod";
import { FAULT_NAMES } from "../../../sim/fault-names.js";
import { PROTOCOL_VERSION } from "../../../core/client/jig-client.js";
import { parseEdid } from "../../../core/edid/parse.js";
import { InputError, naming } from "../../../core/errors.js";
import { packageVersion } from "../../../core/package-files.js";
import { parsePlan } from "../../plan/parse.js";
import { MAX_CYCLES, STEPS } from "../../plan/schema.js";
import { parseProfile } from "../../../core/profile/parse.js";
import { MAX_LABEL_CHARS } from "../../record/labels.js";
import { MAX_DDC_KHZ } from "../run/runner.js";
import type { SelectOptions } from "../session/options.js";
import type { JigSession } from "../session/session.js";
import { parseWith } from "../../../core/files/schema-issues.js";
import type { Method } from "./json-rpc.js";

/** Rises only if a method, a parameter or a field goes away or changes its meaning. */
const RPC_VERSION = 1;

const flag = z.boolean();
const label = z.string().max(MAX_LABEL_CHARS).regex(/\S/, "must not be blank");
/** Over ssh, a path is on the other computer, so the content may be given instead. */
const nameOrObject = z.union(
  [z.string().min(1), z.record(z.string(), z.unknown())],
  "expected a name, a path or an object",
);
const backlight = {
  percent: z.number(),
  scale: z.enum(["linear", "cie1931", "duty"]),
  fadeMs: z.number(),
  frequencyHz: z.int(),
  dcr: flag,
};
const edid = { edid: z.string().min(1), edidHex: z.string(), allowBadEdid: flag };
const { badChecksum, truncateAt, nackAt } = STEPS.edid.shape;

type AllOptional<Shape extends z.ZodRawShape> = z.ZodObject<
  { -readonly [Key in keyof Shape]: z.ZodOptional<Shape[Key]> },
  z.core.$strict
>;

function optional<Shape extends z.ZodRawShape>(shape: Shape): AllOptional<Shape> {
  return z.strictObject(shape).partial();
}

export const PARAMS = {
  hello: optional({}),
  select: optional({ panel: nameOrObject, ...edid }),
  on: optional({ allowUnchecked: flag, ...backlight }),
  off: optional({ clearFault: flag }),
  dim: optional(backlight),
  wait: z.strictObject({ ms: z.number() }),
  status: optional({}),
  measure: optional({}),
  run: optional({
    plan: nameOrObject,
    cycles: z.int().min(1).max(MAX_CYCLES),
    serial: label,
    station: label,
    allowUnchecked: flag,
    clearFault: flag,
    gap: z.string(),
    outsideDatasheet: flag,
    evidence: z.enum(["wires", "jig"]),
    ddcKhz: z.int().min(1).max(MAX_DDC_KHZ),
  }),
  serveEdid: optional({ ...edid, badChecksum, truncateAt, nackAt }),
  setDdc: z.strictObject({ on: flag }),
  hotPlug: z.strictObject({ action: STEPS.hotPlug.shape.hotPlug }),
  readDdcLog: optional({}),
  readPanelEdid: optional({}),
  fetchEdid: optional({ khz: z.number() }),
  faults: optional({}),
  clearFault: optional({}),
  injectFault: z.strictObject({ name: z.enum(FAULT_NAMES) }),
  removeFault: optional({}),
  reset: optional({}),
};

type Name = keyof typeof PARAMS;
type Calls = { [One in Name]: (params: z.infer<(typeof PARAMS)[One]>) => unknown };

export function methodsOf(session: JigSession): Record<string, Method> {
  const calls: Calls = {
    hello: () => ({
      panelbenchVersion: packageVersion(),
      rpcVersion: RPC_VERSION,
      firmwareVersion: session.firmwareVersion,
      protocolVersion: PROTOCOL_VERSION,
      nodeVersion: process.versions.node,
      jig: session.jig.kind,
      methods: Object.keys(PARAMS),
    }),
    select: ({ panel, ...others }) =>
      session.select({
        ...withEdidBytes(others),
        panel: typeof panel === "object" ? naming("panel", () => parseProfile(panel)) : panel,
      }),
    on: (params) => session.on(params),
    off: (params) => session.off(params),
    dim: (params) => session.dim(params),
    wait: (params) => session.wait(params),
    status: () => session.status(),
    measure: () => session.measure(),
    run: ({ plan, ...others }) =>
      session.run({
        ...others,
        plan: typeof plan === "object" ? naming("plan", () => parsePlan(plan)) : plan,
      }),
    serveEdid: (params) => session.serveEdid({ ...params, ...withEdidBytes(params) }),
    setDdc: (params) => session.setDdc(params),
    hotPlug: (params) => session.hotPlug(params),
    readDdcLog: () => session.readDdcLog(),
    readPanelEdid: () => session.readPanelEdid(),
    fetchEdid: (params) => session.fetchEdid(params),
    faults: () => session.faults(),
    clearFault: () => session.clearFault(),
    injectFault: (params) => session.injectFault(params),
    removeFault: () => session.removeFault(),
    reset: () => session.reset(),
  };
  const names = Object.keys(PARAMS) as Name[];
  return Object.fromEntries(
    names.map((name): [Name, Method] => [
      name,
      (params) => (calls[name] as Method)(parseWith<unknown>(PARAMS[name], params, "params")),
    ]),
  );
}

function withEdidBytes(params: z.infer<typeof PARAMS.serveEdid>): SelectOptions {
  const { edid, edidHex, allowBadEdid } = params;
  if (edidHex === undefined) return { edid, allowBadEdid };
  if (edid !== undefined) throw new InputError("give edid or edidHex, not both");
  const leniency = { allowBad: allowBadEdid, allowBadBy: "allowBadEdid" };
  return { edid: naming("edidHex", () => parseEdid(Buffer.from(edidHex), leniency).bytes) };
}
