/**
 * Type-checks the firmware strictly. DeviceScript's own sources do not pass strictNullChecks, so its
 * compiler leaves that off; here it is on, and only what is said of our files counts.
 */
import ts from "typescript";
import { packagePath } from "../core/package-files.js";

const folder = packagePath("src");
const json: unknown = ts.readConfigFile(`${folder}/tsconfig.json`, (path) =>
  ts.sys.readFile(path),
).config;
const { fileNames, options } = ts.parseJsonConfigFileContent(json, ts.sys, folder);
const host = ts.createCompilerHost(options);
// Since 5.6, TypeScript wants two more parameters on the iterator types that those sources declare.
host.readFile = (path) =>
  ts.sys.readFile(path)?.replace(/(interface Iterable(?:Iterator)?<T)>/g, "$1, R = any, N = any>");
const program = ts.createProgram(fileNames, options, host);
const ours = program
  .getSourceFiles()
  .filter((file) => !file.fileName.includes("/node_modules/@devicescript/"));
const problems = ours.flatMap((file) => [
  ...program.getSyntacticDiagnostics(file),
  ...program.getSemanticDiagnostics(file),
]);
console.log(
  ts.formatDiagnostics(problems, host).trimEnd() ||
    `firmware: ${ours.length} files pass the strict type check`,
);
if (problems.length > 0 || ours.length === 0) process.exitCode = 1;
