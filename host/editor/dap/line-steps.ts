import type {
  BytecodeStatement,
  ProgramImage,
} from "../../../core/image/devicescript/load-adapter.js";

/**
 * To step, DeviceScript's adapter asks a function where control can leave the present line. Its own
 * search throws at the jump that `?.` and `??` compile to, so this one takes its place.
 */
export function correctLineSteps({ functions }: ProgramImage): void {
  for (const fn of functions) {
    fn.findZoneExits = (_, isInLine): BytecodeStatement[] => {
      const statements = fn.toStmts();
      const successors = statements.flatMap((statement, at) =>
        isInLine(statement) ? [statements[at + 1] ?? [], statement.jmpTrg ?? []].flat() : [],
      );
      return [...new Set(successors)].filter((statement) => !isInLine(statement));
    };
  }
}
