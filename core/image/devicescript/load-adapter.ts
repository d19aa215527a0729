/** DeviceScript's own debug adapter, and the part of it that we use. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import { bundledModule } from "./bundle.js";
import type { DebugInfo, FunctionInfo, SourceFile } from "./debug-info.js";

/** A value in a suspended program. It is read when asked for, and is void once the program goes on. */
export interface VmValue {
  /** Its `variablesReference`, or the id of a stack frame. */
  index: number;
  /** If it is a number, that number. */
  v0: number;
  isBuffer: boolean;
  isPrimitive: boolean;
  /** The length of an array or a buffer. */
  numIndexed?: number;
  stackFrame?: { pc: number; fnIdx: number; closure: VmValue | null };
  readIndexed(): Promise<VmValue[]>;
  readNamed(): Promise<{ key: VmValue; value: VmValue }[]>;
  readString(): Promise<string | undefined>;
  readBuffer(): Promise<Uint8Array | undefined>;
}

/** Speaks to the debugger service of one VM. */
export interface DebugClient {
  readonly suspended: boolean;
  readonly suspendedFiber: number;
  readonly suspensionReason: number;
  /** What `undefined` reads as. */
  readonly nullValue: VmValue;
  on(event: "dbgSuspended", listener: () => void): void;
  resume(): Promise<void>;
  halt(): Promise<void>;
  readStacktrace(fiber: number): Promise<VmValue[]>;
  readBytes(value: VmValue, start: number, length: number): Promise<Uint8Array>;
  getValueByIndex(index: number): VmValue;
  glbValue(): VmValue;
}

export interface Position {
  src: SourceFile;
  /** Both from 1. */
  line: number;
  col: number;
}

export interface BytecodeStatement {
  /** From the start of its function. */
  pc: number;
  jmpTrg?: BytecodeStatement;
}

export interface ProgramImage {
  dbg: DebugInfo;
  functions: {
    dbg: FunctionInfo;
    /** Of its first instruction. */
    imgOffset: number;
    toStmts(): BytecodeStatement[];
    findZoneExits(
      start: BytecodeStatement,
      isInZone: (statement: BytecodeStatement) => boolean,
    ): BytecodeStatement[];
  }[];
  srcmap: {
    resolvePc(pc: number): [position: number, length: number];
    resolvePos(position: number): Position | null;
  };
}

export interface DeviceScriptAdapter {
  client: DebugClient | undefined;
  readonly img: ProgramImage;
  /** Its own echoes every message of the protocol to the console. */
  sendLog: () => void;
  handleMessage(request: DebugProtocol.Request): void;
  onDidSendMessage(listener: (response: DebugProtocol.Response) => void): void;
  toVariable(value: VmValue): Promise<DebugProtocol.Variable>;
  mapSuspensionReason(reason: number): string;
}

export interface AdapterModule {
  DsDapSession: new (
    bus: undefined,
    debugInfo: DebugInfo,
    pathOf: (source: SourceFile) => string | undefined,
  ) => DeviceScriptAdapter;
  DevsDbgClient: new (service: object, image: ProgramImage) => DebugClient;
}

let loaded: AdapterModule | undefined;

export function loadAdapter(): AdapterModule {
  return (loaded ??= bundledModule<AdapterModule>("devicescript_dap")(Date));
}
