import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { generatedFiles } from "../../hardware/manual/files.js";
import { partsPage } from "../../hardware/manual/parts-page.js";
import { SHEETS } from "../../hardware/reference.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";

const files = await generatedFiles(SHEETS);

test.each([...files.keys()])("%s is what npm run build:hardware makes", (path) => {
  expect(readFileSync(path, "utf8")).toBe(files.get(path));
});

test("docs/schematic has a drawing of each sheet, and nothing else", () => {
  expect(readdirSync("docs/schematic").sort()).toEqual(SHEETS.map(({ id }) => `${id}.svg`).sort());
});

test("the parts list has every part once, with its order number, and counts them", () => {
  const [list] = readFileSync("docs/parts.md", "utf8").split("## Figures");
  const rows = [...list.matchAll(/^\| ([A-Z]+\d.*?) +\| (\d+) +\|.*?\|(.*?)\|/gm)];
  const parts = SHEETS.flatMap((sheet) => sheet.parts);
  expect(rows.flatMap(([, references]) => references.split(", ")).sort()).toEqual(
    parts.map(({ reference }) => reference).sort(),
  );
  for (const { reference, type } of parts) {
    const [, references, quantity, order] = rows.find((row) =>
      row[1].split(", ").includes(reference),
    );
    expect(Number(quantity)).toBe(references.split(", ").length);
    expect(order.replaceAll("\\", "")).toContain(type.orderNumber);
  }
});

test.each(["VDD", "VLED"])("the building page names the parts that set %s's ramps", (name) => {
  const rail = REFERENCE_CIRCUIT[name];
  const cells = [name, rail.switchName, rail.rampCapacitor, rail.dischargeResistor, rail.divider];
  expect(readFileSync("docs/building.md", "utf8").replace(/ +/g, " ")).toContain(
    `| ${cells.join(" | ")} | ${rail.shuntOhms * 1000} mΩ |`,
  );
});

function pageWith(changes) {
  const type = {
    kind: "ic",
    maker: "Acme",
    orderNumber: "X1",
    label: "X",
    description: "A switch",
    datasheet: "DS1",
    figures: { volts: { max: 30, unit: "V", where: "6.1" } },
    ...changes,
  };
  return partsPage([{ parts: [{ reference: "U1", type, pins: {} }] }]);
}

test("the parts list marks a part unless its datasheet was opened and has every figure", () => {
  expect(pageWith({})).toContain("| Acme X1 |");
  expect(pageWith({ datasheet: undefined, figures: {} })).toContain("| Acme X1 † |");
  const figures = { volts: { max: 30, unit: "V", where: "6.1" }, amps: { min: 0, unit: "A" } };
  expect(pageWith({ figures })).toContain("| Acme X1 † |");
  expect(pageWith({ figures })).toContain("| `amps` | 0 |  |  | A | Not checked † |");
});

test("the parts list keeps Markdown in a description as text", () => {
  expect(pageWith({ description: "a | b\n<i> *c*" })).toContain("| a \\| b \\<i\\> \\*c\\* |");
});
