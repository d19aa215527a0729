/** The layers of core/, sim/ and host/, and the ESLint rule that keeps imports pointing down them. */
import { isBuiltin } from "node:module";
import { dirname, relative, resolve, sep } from "node:path";

/**
 * From the bottom up. A part is a folder, and may import only from itself and from the rows below its own,
 * so no cycle can form. A top-level folder's name stands only for the files that lie directly in it.
 */
const LAYERS = [
  ["core", "core/generated", "src/drivers"],
  ["core/files"],
  ["core/edid"],
  ["core/profile"],
  ["core/circuit"],
  ["core/trace"],
  ["core/client", "core/image"],

  ["sim/time"],
  ["sim/parts", "sim/runtime"],
  ["sim/chip", "sim/vm"],
  ["sim/devtools"],
  ["sim"],

  ["host/checker"],
  ["host/plan"],
  ["host/record"],
  ["host/analysis"],
  ["host/report"],
  ["host/jig"],
  ["host/ui", "host/editor"],
  ["host/cli", "host"],
];

/** Logic without I/O. */
const PURE = ["core/trace", "host/checker"];

const PARTS = new Map(
  LAYERS.flatMap((names, layer) => names.map((name) => [name, { name, layer }])),
);

function partOf(root, path) {
  return PARTS.get(relative(root, dirname(path)).split(sep).slice(0, 2).join("/"));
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
      if (isBuiltin(specifier) && PURE.includes(own.name)) report("impure", specifier);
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
