/** The user's command, option or file is wrong. The command line exits 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** The jig could not be reached or broke down. The command line exits 3. */
export class JigError extends Error {
  override readonly name: string = "JigError";
}

/** The jig is still connected, but has stopped answering. */
export class SilentJigError extends JigError {}

/** The jig's firmware does not know a command. */
export class OldFirmwareError extends JigError {}

/** The panel or its supply misbehaved, and the jig switched it off. The command line exits 1. */
export class PanelError extends Error {
  override readonly name: string = "PanelError";
}

/** As `--json` and `serve` give an error. */
export interface ErrorJson {
  /** Who is to blame. */
  kind: "input" | "panel" | "jig";
  message: string;
  /** The fault that the jig has latched, if that is the cause. */
  fault?: unknown;
}

export function errorJson(error: unknown): ErrorJson {
  const kind =
    error instanceof InputError ? "input" : error instanceof PanelError ? "panel" : "jig";
  const fault = error instanceof Error && "fault" in error ? { fault: error.fault } : {};
  return { kind, message: messageOf(error), ...fault };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `action`, and starts the message of any InputError with the place that it is about. */
export function naming<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw named(place, error);
  }
}

export function named(place: string, error: unknown): unknown {
  return error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
}

/** Reads each name. With `onBad`, bad input is told to that and left out, instead of thrown. */
export function readValid<Name extends string, T>(
  names: readonly Name[],
  read: (name: Name) => T,
  onBad?: (problem: string) => void,
): T[] {
  return names.flatMap((name) => {
    try {
      return [read(name)];
    } catch (error) {
      if (!onBad || !(error instanceof InputError)) throw error;
      onBad(`left out ${error.message}`);
      return [];
    }
  });
}
