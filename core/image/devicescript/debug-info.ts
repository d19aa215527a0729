/** The part that we use of what DeviceScript's compiler writes beside the bytecode. */
export interface DebugInfo {
  /** The bytecode itself. */
  binary: { hex: string };
  /** Each path is from the project's folder. */
  sources: SourceFile[];
  functions: FunctionInfo[];
  globals: Slot[];
}

export interface SourceFile {
  path: string;
  text: string;
}

export interface FunctionInfo {
  name: string;
  /** Within all the sources, end to end. */
  location?: [start: number, length: number];
  slots: Slot[];
  /** The constants that the compiler has folded away. Those of all modules are the first function's. */
  constVars: Record<string, unknown>;
}

export interface Slot {
  name: string;
  type: "arg" | "loc" | "tmp" | "glb";
}
