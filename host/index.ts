/** The library. docs/library.md describes it. */
export { VirtualJig } from "../sim/virtual-jig.js";
export type { JigParts } from "../sim/virtual-jig.js";
/** `strike` is the name under which it was released. */
export { injectFaultNow, injectFaultNow as strike } from "../sim/faults.js";
export type { FaultName } from "../sim/fault-names.js";
export { checkCapture } from "./analysis/capture/check-capture.js";
export type { CheckOptions } from "./analysis/capture/check-capture.js";
export type { Check, Measured, Verdict } from "./checker/check.js";
export { Checker } from "./checker/checker.js";
export type { Judgement, TraceFacts } from "./checker/checker.js";
export { findCircuit } from "../core/circuit/file.js";
export { parseCircuit } from "../core/circuit/parse.js";
export type { Circuit } from "../core/circuit/schema.js";
export type { JigBus } from "../core/client/bus.js";
export type { Draw } from "../core/client/draw.js";
export type { FaultEntry, FaultJson } from "../core/client/faults.js";
export { JigClient } from "../core/client/jig-client.js";
export type { BrightnessScale, HotPlugAction, PowerOptions } from "../core/client/jig-client.js";
export type { JigState, JigStatus } from "../core/client/jig-status.js";
export { decodeEdid } from "../core/edid/decode.js";
export type { DecodedEdid } from "../core/edid/decode.js";
export { parseEdid } from "../core/edid/parse.js";
export { InputError, JigError, PanelError } from "../core/errors.js";
export { PanelbenchFault as Fault } from "../core/generated/service.js";
export { withClient } from "./jig/jig.js";
export type { Jig } from "./jig/jig.js";
export { closeJig, openJig } from "./jig/open-jig.js";
export type { JigFlags } from "./jig/open-jig.js";
export { gradeReadings } from "./analysis/optical/grade.js";
export type { GradeOptions } from "./analysis/optical/grade.js";
export { findPlan } from "./plan/library.js";
export { parsePlan } from "./plan/parse.js";
export type { Plan, Step } from "./plan/schema.js";
export { findProfile } from "../core/profile/library.js";
export { parseProfile } from "../core/profile/parse.js";
export type { Profile } from "../core/profile/schema.js";
export type { AnyRecord } from "./record/any-record.js";
export type { CaptureRecord } from "./record/capture-record.js";
export type { Margin, SweepPoint } from "./record/margin.js";
export type { OpticalRecord } from "./record/optical-record.js";
export type { Outcome } from "./record/record.js";
export type { RunRecord } from "./record/run-record.js";
export { htmlOf } from "./report/html.js";
export { junitOf } from "./report/junit.js";
export { wireEvidence } from "./jig/run/evidence.js";
export { runPlan } from "./jig/run/run-plan.js";
export type { RunOptions } from "./jig/run/runner.js";
export type {
  DimOptions,
  Measurement,
  Notification,
  OnOptions,
  SelectOptions,
  ServeEdidOptions,
  SessionOptions,
  SessionRunOptions,
  StatusJson,
} from "./jig/session/options.js";
export { JigSession } from "./jig/session/session.js";
export type { ConnectorWire, TraceSink } from "../core/trace/trace.js";
export { buildEdid } from "./analysis/video/build-edid.js";
export type { BuildEdidOptions, BuiltEdid } from "./analysis/video/build-edid.js";
export { deviceTreeOf } from "./analysis/video/device-tree.js";
export { modesOfEdid } from "./analysis/video/edid-modes.js";
export { judgeMode } from "./analysis/video/judge.js";
export type { ModeJudgement } from "./analysis/video/judge.js";
export type { VideoMode } from "./analysis/video/mode.js";
export { parseModelines } from "./analysis/video/parse-modeline.js";
export { modelinesOf } from "./analysis/video/write-modeline.js";
