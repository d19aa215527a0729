import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import { layersRule } from "./scripts/layers.js";

const node = { console: "readonly", process: "readonly" };

export default defineConfig(
  { ignores: ["dist", ".devicescript", ".scratch", "**/generated"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ["**/*.js"], languageOptions: { globals: node } },
  {
    files: ["{core,extension,hardware,host,sim,scripts,bench}/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ["{src,core,extension,hardware,host,sim,scripts,bench}/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    files: ["{core,host,sim}/**/*.ts"],
    plugins: { panelbench: { rules: { layers: layersRule } } },
    rules: { "panelbench/layers": "error" },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/workarounds/time.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector:
            "CallExpression[callee.object.name='ds'][callee.property.name=/^(sleep|delay|suspend)$/][arguments.length>0]",
          message:
            "The runtime's timers stop after 49.7 days. Wait through src/workarounds/time.ts.",
        },
      ],
    },
  },
  {
    // The checker shares no logic with the sequencer.
    files: ["{core/edid,core/trace,host/checker,host/analysis/video}/**/*.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "/(profile/schedule|encode-profile)" }] },
      ],
    },
  },
);
