/** The layers of host/ and sim/, and the ESLint rule that keeps imports pointing down them. */
import { isBuiltin } from "node:module";
import { dirname, relative, resolve, sep } from "node:path";

/** Logic without I/O, from the bottom up. */
const PURE = [
  ["host/errors", "host/generated"],
  ["host/text"],
  ["host/edid"],
  ["host/profile"],
  ["host/circuit"],
  ["host/profile/encode"],
  ["host/trace"],
  ["host/checker"],
  ["host/plan", "host/video"],
];

/**
 * From the bottom up. A part is a folder or a file, and the longest name that fits a file is its part.
 * It may import only from itself and from the rows below its own, so no cycle can form.
 */
const LAYERS = [
  ...PURE,
  ["host/package-files", "host/input"],
  ["host/profile/file", "host/plan/file", "host/circuit/file"],
  ["host/output", "host/devicescript", "host/profile/library", "host/plan/library"],
  ["host/image", "host/client", "host/waveform"],
  ["sim"],
  ["sim/chip", "sim/vm"],
  ["sim/companion", "sim/devtools"],
  ["sim/virtual-jig"],
  ["sim/faults"],
  ["host/jig", "host/record"],
  ["host/run", "host/capture"],
  ["host/optical"],
  ["host/report"],
  ["host/session"],
  ["host/ui", "host/dap", "host/editor", "host/rpc"],
  ["host/cli", "host/index"],
];

const PARTS = LAYERS.flatMap((names, layer) => names.map((name) => ({ name, layer }))).sort(
  (one, other) => other.name.length - one.name.length,
);

function partOf(root, path) {
  const stem = relative(root, path)
    .replaceAll(sep, "/")
    .replace(/\.[jt]s$/, "");
  return PARTS.find(({ name }) => `${stem}/`.startsWith(`${name}/`));
}

export const layersRule = {
  meta: {
    type: "problem",
    messages: {
      unplaced: "This file is in no layer. Give its folder one in scripts/layers.js.",
      upward: "{{from}} may import only from the layers below it, and {{to}} is not in one.",
      impure: "{{from}} is pure logic, and may not import {{to}}.",
    },
  },
  create(context) {
    const { cwd, filename } = context;
    const own = partOf(cwd, filename);
    if (!own) return { Program: (node) => context.report({ node, messageId: "unplaced" }) };

    function check(node) {
      const specifier = node.value;
      if (typeof specifier !== "string") return;
      const report = (messageId, to) =>
        context.report({ node, messageId, data: { from: own.name, to } });
      if (isBuiltin(specifier) && own.layer < PURE.length) report("impure", specifier);
      if (!specifier.startsWith(".")) return;
      const other = partOf(cwd, resolve(dirname(filename), specifier));
      if (other !== own && !(other?.layer < own.layer)) report("upward", other?.name ?? specifier);
    }

    // Unlike no-restricted-imports, this sees import() too, of a module or of a type.
    return {
      ":matches(ImportDeclaration, ImportExpression) > Literal.source": check,
      ":matches(ExportNamedDeclaration, ExportAllDeclaration) > Literal.source": check,
      "TSImportType > Literal.source": check,
    };
  },
};
