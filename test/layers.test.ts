import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";

// The project's own configuration, but without types, which a file that does not exist cannot have.
const eslint = new ESLint({
  overrideConfig: tseslint.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId === "panelbench/layers",
});

async function findingsIn(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ messageId, message }) => messageId ?? message);
}

test.each([
  ["host/record/a.ts", 'import { x } from "../jig/jig.js";', "upward"],
  ["host/record/a.ts", 'import type { X } from "../jig/jig.js";', "upward"],
  ["host/record/a.ts", 'export { x } from "../jig/jig.js";', "upward"],
  ["host/record/a.ts", 'export * from "../jig/jig.js";', "upward"],
  ["host/record/a.ts", 'type X = import("../jig/jig.js").X;', "upward"],
  ["host/ui/a.ts", 'await import("../cli/print.js");', "upward"],
  ["host/ui/a.ts", 'import "../editor/dap/session.js";', "upward"],
  ["core/image/a.ts", 'import "../../sim/time/clock.js";', "upward"],
  ["sim/a.ts", 'import "../host/checker/check.js";', "upward"],
  ["sim/chip/a.ts", 'import "../virtual-jig.js";', "upward"],
  ["host/cli/a.ts", 'import "../../bench/soak.js";', "upward"],
  ["core/trace/a.ts", 'import "node:fs";', "impure"],
  ["host/checker/excerpt/a.ts", 'import "fs";', "impure"],
  ["host/edid-tools/a.ts", "", "unplaced"],
])("in %s, lint refuses `%s` as %s", async (path, code, finding) => {
  expect(await findingsIn(path, code)).toEqual([finding]);
});

test("lint lets a file import from its own folder and from below", async () => {
  const code = 'import "node:fs"; import "./runner.js"; import "../../../sim/chip/chip.js";';
  expect(await findingsIn("host/jig/run/a.ts", code)).toEqual([]);
});
