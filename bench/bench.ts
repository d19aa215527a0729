/**
 * Prints figures for docs/figures.md, as Markdown under that page's headings. Name benchmarks to run only those.
 */
import { cpus } from "node:os";
import { captureFigures, sessionFigures } from "./capture.js";
import { chosenParts } from "./chosen-parts.js";
import { drawFigures } from "./random-captures.js";
import { edidFigures } from "./edid-read.js";
import { lineFigures } from "./line.js";
import { pageCaptureFigures, pageHourFigures } from "./page.js";
import { poorPartsFigures } from "./poor-parts.js";
import { protectionFigures } from "./protection.js";
import { recorderFigures } from "./recorder.js";
import { sequenceFigures } from "./sequence.js";
import { defaultRunFigures, simulatorFigures } from "./simulator.js";
import { sizeFigures } from "./sizes.js";
import { zipFigures } from "./zip-reader.js";

const PARTS: Record<string, [heading: string, figures: () => string | Promise<string>]> = {
  sequence: ["Power-up time and cycle time", sequenceFigures],
  edid: ["Reading the EDID", edidFigures],
  start: ["The simulator: the default run", defaultRunFigures],
  simulator: ["The simulator", simulatorFigures],
  recorder: ["The recorder", recorderFigures],
  "poor-parts": ["Poor parts", poorPartsFigures],
  protection: ["Protection on each board", protectionFigures],
  captures: ["Captures", () => captureFigures([20])],
  "large-captures": ["Captures", () => captureFigures([20, 200])],
  sessions: ["sigrok sessions", () => sessionFigures(100)],
  zip: ["sigrok sessions: the zip reader", () => zipFigures(100)],
  "random-captures": ["Random captures", () => drawFigures(10_000)],
  "many-random-captures": ["Random captures", () => drawFigures(100_000)],
  "page-captures": ["The live page", () => pageCaptureFigures(200)],
  "page-hour": ["The live page", () => pageHourFigures(60, 20_000)],
  line: ["Several jigs at once", lineFigures],
  sizes: ["Code size", sizeFigures],
};
/** The others need a large disk, a quarter of an hour or more, Chromium, or socat. */
const USUAL = Object.keys(PARTS).filter(
  (name) =>
    ![
      "large-captures",
      "sessions",
      "many-random-captures",
      "page-captures",
      "page-hour",
      "line",
    ].includes(name),
);

const parts = chosenParts(PARTS, process.argv.slice(2), USUAL);
console.log(`${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const [heading, figures] of parts) console.log(`\n## ${heading}\n\n${await figures()}`);
